"""The instance, its metrics, and the checks and limits on its data."""
