"""The problems, and the protocol that engines, the runner and the report see."""
