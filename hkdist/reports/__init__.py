"""Text tables and figures, for every command."""
