"""Sets of instances: generators, splits and fingerprints."""
