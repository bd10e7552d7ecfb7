"""From a Boolean graph to decision diagrams and families of products."""
