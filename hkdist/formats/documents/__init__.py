"""JSON and XML: maps, the replies of routing services and plain values."""
