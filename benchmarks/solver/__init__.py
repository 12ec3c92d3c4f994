"""Measures the solver and its proofs."""
