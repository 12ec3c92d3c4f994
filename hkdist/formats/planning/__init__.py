"""From a table of stops to a planner's day: its constraints, and costs from a second file."""
