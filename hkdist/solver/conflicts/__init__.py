"""Why an instance has no tour."""
