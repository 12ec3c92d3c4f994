"""What each column of a table means. Nothing here builds an instance."""
