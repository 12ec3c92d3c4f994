"""The search under time windows and precedences."""
