"""Measures the models and the loss."""
