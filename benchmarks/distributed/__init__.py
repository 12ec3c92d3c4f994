"""Measures training and evaluation on Ray."""
