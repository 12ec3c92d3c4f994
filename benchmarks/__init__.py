"""Run each as `python -m benchmarks.FOLDER.NAME --help`, on an otherwise idle machine."""
