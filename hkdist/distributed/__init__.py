"""Ray: its start-up, and the actors that do the work."""
