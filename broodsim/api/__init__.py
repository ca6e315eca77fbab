"""The commands as Python functions, one module a command."""
