"""Small changes to the first ``count`` genes of an array, in place. Each that can change the count returns it."""

from ...problems.arrays import Ints
from ...problems.city_tour.model.decoding import CITY_BITS, WAY_SHIFT
from ...problems.kernels import Stream, below, lean_kernel, uniform

_CHANCE_OF_ANOTHER_EDIT = 0.4


@lean_kernel
def copy(source: Ints, target: Ints, count: int) -> None:
    for place in range(count):
        target[place] = source[place]


@lean_kernel
def insert(genes: Ints, count: int, place: int, gene: int) -> int:
    for later in range(count, place, -1):
        genes[later] = genes[later - 1]
    genes[place] = gene
    return count + 1


@lean_kernel
def remove(genes: Ints, count: int, place: int, length: int) -> int:
    for later in range(place + length, count):
        genes[later - length] = genes[later]
    return count - length


@lean_kernel
def reverse(genes: Ints, first: int, last: int) -> None:
    while first < last:
        genes[first], genes[last] = genes[last], genes[first]
        first = first + 1
        last = last - 1


@lean_kernel
def insert_or_move(genes: Ints, count: int, place: int, city: int) -> int:
    """Insert ``city`` at ``place``, or move it there if it is in the list already."""
    for old in range(count):
        if genes[old] & CITY_BITS == city:
            gene = genes[old]
            return insert(genes, remove(genes, count, old, 1), min(place, count - 1), gene)
    return insert(genes, count, place, city)


@lean_kernel
def reorder(genes: Ints, count: int, stream: Stream) -> None:
    """Swap two cities, reverse the stretch between them, or exchange two stretches that adjoin."""
    if count < 2:
        return
    span = 1 + int((count - 1) * uniform(stream) ** 2)
    first = below(stream, count - span)
    last = first + span
    kind = below(stream, 3)
    if kind == 0:
        genes[first], genes[last] = genes[last], genes[first]
        return
    reverse(genes, first, last)
    if kind == 1:
        cut = first + below(stream, span)
        reverse(genes, first, cut)
        reverse(genes, cut + 1, last)


@lean_kernel
def edit(genes: Ints, count: int, candidates: Ints, ways: int, end: int, stream: Stream) -> int:
    """Make one random change to ``genes``: insert or move a city, remove a stretch, replace a city, or `reorder`.

    If there are several ``ways`` to travel, the change may instead draw a new way for a gene, or for the ``end``.
    """
    kind = below(stream, 7 if ways > 1 else 5)
    place = below(stream, count)
    city = candidates[below(stream, len(candidates))]
    if kind < 2 or count == 0:
        return insert_or_move(genes, count, below(stream, count + 1), city)
    if kind == 2:
        return remove(genes, count, place, 1 + int((count - place - 1) * uniform(stream) ** 4))
    if kind == 3:
        return insert_or_move(genes, remove(genes, count, place, 1), place, city)
    if kind == 4:
        reorder(genes, count, stream)
        return count
    if below(stream, count + 1) == 0:
        count = insert_or_move(genes, count, count, end)
        place = count - 1
    genes[place] = genes[place] & CITY_BITS | below(stream, ways) << WAY_SHIFT
    return count


@lean_kernel
def edit_repeatedly(genes: Ints, count: int, candidates: Ints, ways: int, end: int, stream: Stream) -> int:
    """Make one `edit`, and after each, by chance, another."""
    count = edit(genes, count, candidates, ways, end, stream)
    while uniform(stream) < _CHANCE_OF_ANOTHER_EDIT:
        count = edit(genes, count, candidates, ways, end, stream)
    return count
