import contextlib
import itertools
import math
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from evotransit.problems.errors import EvotransitError, InfeasibleError, InputError, InvalidSolutionError

from .support import load, solved

TINY = "4 1 2 1\n0 200\n0 0 0 0 0 0 0 0 20\n1 1 1 5 7 1 1 1 3 4\n2 9 0 5 9 1 1 1 0 9\n"


def written(folder, content):
    (folder / "places.txt").write_text(content, encoding="utf-8")
    return str(folder / "places.txt")


def test_a_visit_starts_in_its_window_and_distances_are_cut(tmp_path):
    # Place 1 is 1.4 away and opens at 3. Place 2 would take until 23.
    result = solved(instance=written(tmp_path, TINY))
    assert result.best["visits"] == [{"city": "1", "arrive_min": 1.4, "finish_min": 8}]
    assert result.presentation.summary == ["Score 7, back at 9.4 of 20:", "0 > 1 > 0"]
    with pytest.raises(InvalidSolutionError, match="reached at 23"):
        result.problem.check({"visits": [{"city": 2}]})


@pytest.mark.parametrize("seed", range(10))
def test_exact_and_memetic_equal_enumeration(tmp_path, seed):
    rng = random.Random(seed)
    places = [(0, 0, 0, 0, 0, 90)]
    for opens in rng.choices(range(50), k=6):
        places.append((rng.randint(-15, 15), rng.randint(-15, 15), 5, rng.randint(1, 9), opens, opens + 25))

    def score(order):
        tenths = 0
        for here, there in itertools.pairwise([places[0], *order, places[0]]):
            tenths = max(tenths + 10 * here[2] + int(10 * math.dist(here[:2], there[:2])), 10 * there[4])
            if tenths > 10 * there[5]:
                return 0
        return sum(place[3] for place in order)

    best = max(score(order) for size in range(1, 7) for order in itertools.permutations(places[1:], size))
    lines = [" ".join(map(str, (number, *place))) for number, place in enumerate(places)]
    instance = written(tmp_path, "\n".join(["4 1 6 1", "0 200", *lines]))
    assert solved(instance=instance).record.value == solved("memetic", 2000, instance=instance).record.value == best


@pytest.mark.parametrize(("name", "known"), [("r101", 198), ("pr01", 308)])
def test_a_published_score_is_reached_and_known_by_content(data, tmp_path, name, known):
    instance = written(tmp_path, (data / "tour" / "optw" / f"{name}.txt").read_text())
    record = solved("memetic", 20_000, instance=instance).record
    assert record.value == record.best_known == known


def test_what_is_wrong_is_said(tmp_path):
    with pytest.raises(InfeasibleError, match=r"The shortest needs 9\.4"):
        load(instance=written(tmp_path, TINY.replace("0 20\n", "0 9\n")))
    with pytest.raises(InputError, match="announces 3 places, but 2 follow"):
        load(instance=written(tmp_path, TINY.replace("4 1 2", "4 1 3")))
    with pytest.raises(InputError, match=r"problem\.hours does not apply"):
        load(instance=written(tmp_path, TINY), hours=3)


@given(st.integers(0, len(TINY)), st.integers(0, 9), st.text("0123456789 .-e\nnaif", max_size=6))
def test_a_damaged_file_is_read_or_refused(tmp_path, place, length, inserted):
    with contextlib.suppress(EvotransitError):
        problem = load(instance=written(tmp_path, TINY[:place] + inserted + TINY[place + length :]))
        assert problem.score([problem.shortest]).violation[0] == 0
