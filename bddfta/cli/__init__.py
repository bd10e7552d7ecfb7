"""The command line: arguments in, exit status out. Each command has a module."""
