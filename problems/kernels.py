"""The decorator for compiled code, and the random numbers and heap that kernels share."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.runtime import rtsys
from numpy.typing import NDArray

from .arrays import Floats, Ints

_Function = TypeVar("_Function", bound=Callable[..., Any])
_sources: dict[str, frozenset[str]] = {}


def kernel(function: _Function) -> _Function:
    """Compile ``function`` with Numba on first use, and cache the machine code on disk.

    Numba's cache watches only a kernel's own file, and so goes stale when a callee in another file changes. Here it
    also watches the files of all kernels that the module has imported by name.
    """
    return _cached(function)


def lean_kernel(function: _Function) -> _Function:
    """A `kernel` that creates no array, compiled without reference counts.

    Counting the references to a tuple of arrays costs more than a small kernel's own work.
    """
    return _cached(function, _nrt=False)


def _cached(function: _Function, **options: bool) -> _Function:
    compiled = numba.njit(cache=True, nogil=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        files = _source_files(function)
        compiled._cache._cache_file._source_stamp = [(stat.st_mtime, stat.st_size) for stat in map(os.stat, files)]
        compiled._cache.load_overload = partial(_load_machine_code, compiled._cache)
    return cast(_Function, compiled)


def _load_machine_code(cache: Any, signature: Any, context: Any) -> Any:
    """Numba would first import its whole compiler, which takes half a second. Cached code needs only the runtime."""
    rtsys.initialize(context)
    with cache._guard_against_spurious_io_errors():
        return cache._load_overload(signature, context)


def _source_files(function: Callable[..., Any]) -> list[str]:
    own = function.__code__.co_filename
    if own not in _sources:
        imported = (value for value in function.__globals__.values() if numba.extending.is_jitted(value))
        _sources[own] = frozenset([own]).union(*(_sources.get(k.py_func.__code__.co_filename, ()) for k in imported))
    return sorted(_sources[own])


Stream = NDArray[np.uint64]
"""The state of a kernel's random numbers. Handing a NumPy generator to a kernel costs 11 µs a call; this is free."""


def new_stream(rng: np.random.Generator) -> Stream:
    """A stream seeded from ``rng``."""
    return np.array([rng.bit_generator.random_raw()], np.uint64)


@kernel
def uniform(stream: Stream) -> float:
    """A number in [0, 1), by SplitMix64 (Steele, Lea and Flood, 2014)."""
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = stream[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return ((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def below(stream: Stream, count: int) -> int:
    """A whole number from 0 to ``count - 1``."""
    return int(uniform(stream) * count)


@kernel
def shuffle(stream: Stream, items: Ints) -> None:
    """Put ``items`` in random order, in place."""
    for last in range(len(items) - 1, 0, -1):
        other = below(stream, last + 1)
        items[last], items[other] = items[other], items[last]


@kernel
def heap_push(keys: Floats, items: Ints, size: int, key: float, item: int) -> int:
    """Add to a binary min-heap of ``size`` entries whose arrays have room. Returns the new size."""
    slot = size
    while slot > 0 and keys[(slot - 1) >> 1] > key:
        parent = (slot - 1) >> 1
        keys[slot], items[slot] = keys[parent], items[parent]
        slot = parent
    keys[slot], items[slot] = key, item
    return size + 1


@kernel
def heap_pop(keys: Floats, items: Ints, size: int) -> int:
    """Remove the least entry, which the caller has read from ``keys[0]`` and ``items[0]``. Returns the new size."""
    size -= 1
    key, item = keys[size], items[size]
    slot, child = 0, 1
    while child < size:
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[slot], items[slot] = keys[child], items[child]
        slot, child = child, 2 * child + 1
    keys[slot], items[slot] = key, item
    return size
