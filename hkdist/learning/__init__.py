"""Models, their loss and their training state. Only some of its modules load PyTorch."""
