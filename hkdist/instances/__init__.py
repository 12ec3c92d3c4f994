"""Problem instances: their model, readers, writers and generators."""
