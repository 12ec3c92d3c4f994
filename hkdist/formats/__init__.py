"""Readers and writers of files and of other libraries' objects."""
