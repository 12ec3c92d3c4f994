"""Training and evaluation runs: their settings, folders and loops."""
