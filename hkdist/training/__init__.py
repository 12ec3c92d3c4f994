"""Training: the run, its loop, the objectives, the examples and the scoring."""
