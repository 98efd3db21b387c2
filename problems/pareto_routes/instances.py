"""Where a network comes from: the user's files, or a built-in. All built-ins are synthetic."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from ..errors import InputError, suggestion
from ..roads import Network, build_network, load_network, read_speeds, with_measured_speeds
from ..tables import parse_clock
from .quality import with_judged_quality
from .settings import RouteSettings

BUILT_INS = {
    "paper_grid": "synthetic 8x8 grid like the paper's test network: equal lengths, one-way streets, barriers",
    "random_grid": "synthetic uneven grid that also bans turns; see grid_size and grid_seed",
}
_BLOCK_M = 300.0


def open_instance(settings: RouteSettings) -> tuple[Network, RouteSettings]:
    """The network with measured speeds and judged quality applied, and the settings with a built-in's trip."""
    instance = next(iter(BUILT_INS)) if settings.instance is None else settings.instance
    if isinstance(instance, str) and instance in BUILT_INS:
        network = paper_grid() if instance == "paper_grid" else random_grid(settings.grid_size, settings.grid_seed)
        settings = settings.with_defaults(instance=instance, origin="1", destination=network.node_ids[-1])
    elif isinstance(instance, str) and instance.isidentifier() and not Path(instance).exists():
        raise InputError(
            f"problem.instance is {instance!r}: no such file or built-in. {suggestion(instance, BUILT_INS)}"
        )
    else:
        network = load_network(instance)
    if settings.speeds is not None:
        at = None if settings.depart is None else parse_clock(settings.depart)
        network = with_measured_speeds(network, read_speeds(network, settings.speeds), at)
    elif settings.depart is not None:
        raise InputError("problem.depart only chooses among measured speeds. Give problem.speeds too, or leave it out.")
    if settings.ahp_types:
        network = with_judged_quality(network, settings.ahp_types, settings.ahp_matrix)
    return network, settings


def paper_grid() -> Network:
    """The paper shows its network only as a figure, so this one is made to its description."""
    return random_grid(8, seed=2017, jitter=0.0, banned=0.0)


def random_grid(
    size: int, seed: int, *, jitter: float = 0.2, one_way: float = 0.2, barriers: float = 0.05, banned: float = 0.05
) -> Network:
    """A square grid with junctions ``1`` to ``size * size``, in which some route leads from the first to the last.

    Parameters
    ----------
    jitter
        How far a junction may lie off its place, in blocks.
    one_way, barriers, banned
        The shares of streets that are one-way, of junctions that are barriers, and of turns that are banned.
    """
    rng = np.random.default_rng(seed)
    row, column = np.divmod(np.arange(size * size), size)
    xy = np.round(_BLOCK_M * (np.column_stack([column, row]) + rng.uniform(-jitter, jitter, (size * size, 2))))
    staircase = np.cumsum([0, *rng.permutation([1, size] * (size - 1))]).tolist()
    kept_open = set(pairwise(staircase))

    streets = [(node, node + 1) for node in range(size * size) if column[node] < size - 1]
    streets += [(node, node + size) for node in range(size * (size - 1))]
    ends, street_of = [], []
    for street, forward in enumerate(streets):
        ways = [forward, forward[::-1]]
        if rng.random() < one_way:
            ways = [forward if forward in kept_open else ways[rng.integers(2)]]
        ends += ways
        street_of += [street] * len(ways)
    tail, head = np.array(ends).T

    road_class = rng.integers(1, 5, len(streets))[street_of]
    columns = {
        "length_m": np.round(np.hypot(*(xy[head] - xy[tail]).T)),
        "class": road_class,
        "speed_kmh": 70 - 10 * road_class,
        "congestion": rng.uniform(0, 1, len(ends)).round(2),
        "quality": rng.uniform(0.3, 1, len(streets)).round(2)[street_of],
    }
    barrier = rng.random(size * size) < barriers
    barrier[staircase] = False
    bans = [
        (before, after)
        for before, after in _turns(ends)
        if rng.random() < banned and not kept_open.issuperset([ends[before], ends[after]])
    ]
    note = f"Synthetic {size}x{size} grid: {len(ends)} links, {barrier.sum()} barriers, {len(bans)} banned turns."
    ids = range(1, size * size + 1)
    return build_network(ids, tail, head, columns, xy=xy, barrier=barrier, bans=bans, notes=(note,))


def _turns(ends: list[tuple[int, int]]) -> list[tuple[int, int]]:
    leaving: dict[int, list[int]] = {}
    for link, (tail, _) in enumerate(ends):
        leaving.setdefault(tail, []).append(link)
    return [
        (link, after)
        for link, (tail, head) in enumerate(ends)
        for after in leaving.get(head, [])
        if ends[after][1] != tail
    ]
