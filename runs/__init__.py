"""From a config to a stored result: single runs, sweeps, tuning and tracking."""

from .api import frames, run
from .single import Result

__all__ = ["Result", "frames", "run"]
