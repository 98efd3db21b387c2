"""Road networks: one type for all problems on streets, its readers, and its legal moves."""

from .build import build_network
from .moves import Moves, legal_moves
from .network import Network
from .places import Place, locate, snap

__all__ = ["Moves", "Network", "Place", "build_network", "legal_moves", "locate", "snap"]
