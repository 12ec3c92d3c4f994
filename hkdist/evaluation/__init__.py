"""Evaluation: the run, optima, statistics, the report and the paper's experiments."""
