"""MLflow: runs that survive an outage, and the model registry."""
