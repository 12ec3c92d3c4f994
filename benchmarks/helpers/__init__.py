"""What the benchmarks share: tables, timing, paired comparisons and the other solvers."""
