# The defaults of hkdist.SolverOptions.
name: fast
