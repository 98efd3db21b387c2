import heapq
import subprocess
import sys

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from evotransit.problems.kernels import below, heap_pop, heap_push, new_stream, shuffle


@given(st.lists(st.floats(0, 9) | st.none(), max_size=40))
def test_the_heap_agrees_with_heapq(steps):
    keys, items, size, truth = np.empty(40), np.empty(40, np.int32), 0, []
    for number, key in enumerate(steps):
        if key is not None:
            size = heap_push(keys, items, size, key, number)
            heapq.heappush(truth, key)
        elif truth:
            assert keys[0] == steps[items[0]] == heapq.heappop(truth)
            size = heap_pop(keys, items, size)
    assert size == len(truth)


def test_draws_and_shuffles_are_even():
    stream, items, orders = new_stream(np.random.default_rng(0)), np.arange(3, dtype=np.int32), []
    for _ in range(6000):
        shuffle(stream, items)
        orders.append(items.copy())
    counts = np.unique(orders, axis=0, return_counts=True)[1]
    assert len(counts) == 6
    assert counts.min() > 900
    assert np.bincount([below(stream, 4) for _ in range(4000)]).min() > 900


def test_a_cached_kernel_is_compiled_again_when_its_callee_in_another_file_changes(tmp_path):
    header = "from evotransit.problems.kernels import kernel\n"
    (tmp_path / "caller.py").write_text(f"{header}from callee import value\n@kernel\ndef call(): return value()\n")
    for value in ("1", "22"):
        (tmp_path / "callee.py").write_text(f"{header}@kernel\ndef value(): return {value}\n")
        script = [sys.executable, "-c", "import caller; print(caller.call())"]
        assert subprocess.check_output(script, cwd=tmp_path, text=True).strip() == value
