"""Road networks: one type for all problems on streets, its readers, and its legal moves. See docs/roads.md."""

from .build import build_network
from .graphs import to_networkx
from .load import load_network
from .moves import Moves, legal_moves
from .network import Network
from .places import SNAP_LIMIT_M, Place, locate, snap
from .plain import write_network
from .speeds import Speeds, read_speeds, with_measured_speeds
from .tntp import read_tntp_trips

__all__ = [
    "SNAP_LIMIT_M",
    "Moves",
    "Network",
    "Place",
    "Speeds",
    "build_network",
    "legal_moves",
    "load_network",
    "locate",
    "read_speeds",
    "read_tntp_trips",
    "snap",
    "to_networkx",
    "with_measured_speeds",
    "write_network",
]
