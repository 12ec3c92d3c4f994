"""The Python side of the compiled solver."""
