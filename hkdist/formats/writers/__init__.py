"""Results as tables. A map or a TSPLIB tour is written beside its reader."""
