"""The statements, by subject. Each module lists its own in `ENTRIES`."""
