"""What a model is: events, gates, failure models and their validation."""
