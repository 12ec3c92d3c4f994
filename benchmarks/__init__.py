"""Benchmarks. Run each as `python -m benchmarks.NAME --help`, on an otherwise idle machine."""
