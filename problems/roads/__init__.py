"""Road networks: one type for all problems on streets, its readers, and search on it."""
