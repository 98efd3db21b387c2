"""One run from config to stored result; sweeps, resuming and tuning."""
