"""Arrays, lists, mappings and graphs, from Python, JSON or NumPy's files."""
