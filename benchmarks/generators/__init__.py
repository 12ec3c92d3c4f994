"""Makes instances for the benchmarks, and pictures for the manual."""
