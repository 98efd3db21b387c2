"""OpenStreetMap: what its tags mean for a car, and the reader of its files."""
