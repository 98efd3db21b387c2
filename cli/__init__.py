"""The evotransit command: parses, calls, prints."""
