"""What training and evaluation share: typed settings, a run's folder, and resuming."""
