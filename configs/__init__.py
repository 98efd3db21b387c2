"""Hydra's config groups. A file names a class; the class holds the defaults of its settings."""
