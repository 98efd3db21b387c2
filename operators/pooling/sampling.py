"""New plans."""

import numpy as np

from ...problems.kernels import new_stream
from ...problems.ride_pooling import Draft, Plan, RidePooling
from ...problems.settings import Settings, Share


class InsertionSampling(Settings):
    """Riders in random order, each where they add least driving."""

    spread: Share = 0.2
    """The share of plans that also open a taxi to save driving, and so lie further along the front."""

    def __call__(self, problem: RidePooling, rng: np.random.Generator) -> Plan:
        draft = Draft(problem.model)
        price = rng.uniform(-0.25, 0.25) * problem.model.longest_leg if rng.random() < self.spread else None
        return draft.repair(rng.permutation(draft.waiting()), new_stream(rng), price)
