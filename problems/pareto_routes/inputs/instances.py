"""Where a network comes from: the user's files, or a built-in. All built-ins are synthetic."""

from ...built_ins import built_in_name
from ...ignored import ignored
from ...roads import Network, name_assumed, read_speeds, with_measured_speeds
from ...roads.grids import random_grid
from ...settings import name_unused
from ...tables import parse_clock
from ..settings import RouteSettings
from .quality import with_judged_quality

BUILT_INS = {
    "paper_grid": "synthetic 8x8 grid like the paper's test network: equal lengths, one-way streets, barriers",
    "paper_5x5": "synthetic 5x5 grid with six shortest routes of eight links, as the paper's test network has",
    "paper_5x5_open": "the same without its barriers",
    "random_grid": "synthetic uneven grid that also bans turns; see grid_size and grid_seed",
}


def open_instance(settings: RouteSettings) -> tuple[Network, RouteSettings]:
    """The network with measured speeds and judged quality applied, and the settings with a built-in's trip."""
    name = built_in_name(settings.instance, BUILT_INS)
    if name != "random_grid":
        name_unused(settings, ("grid_size", "grid_seed"), "it is for problem.instance=random_grid")
    if name is None:
        network = settings.read_network()
    else:
        network = _built_in(name, settings)
        settings = settings.with_defaults(instance=name, origin="1", destination=network.node_ids[-1])
    if settings.speeds is not None:
        at = None if settings.depart is None else parse_clock(settings.depart)
        if isinstance(settings.objectives, str) or {"congested_m", "congestion"} & {*settings.objectives}:
            name_assumed(network, ["speed_kmh"])  # congestion is measured against it
        network = with_measured_speeds(network, read_speeds(network, settings.speeds), at)
    elif settings.depart is not None and not network.timed_rules:
        ignored("problem.depart has no effect: there are no problem.speeds, and no rules with a condition on time.")
    if settings.ahp_types:
        network = with_judged_quality(network, settings.ahp_types, settings.ahp_matrix)
    return network, settings


def _built_in(name: str, settings: RouteSettings) -> Network:
    if name.startswith("paper_5x5"):
        return random_grid(5, seed=16, jitter=0.0, one_way=0.3, barriers=0.12 * (name == "paper_5x5"), banned=0.0)
    return paper_grid() if name == "paper_grid" else random_grid(settings.grid_size, settings.grid_seed)


def paper_grid() -> Network:
    """The paper shows its network only as a figure, so this one is made to its description."""
    return random_grid(8, seed=2017, jitter=0.0, banned=0.0)
