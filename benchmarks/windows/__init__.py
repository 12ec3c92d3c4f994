"""Tours with time windows and precedences."""
