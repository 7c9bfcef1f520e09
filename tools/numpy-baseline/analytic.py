"""The paper's two analytic problems. A point is a design followed by its uncertain inputs, all in the unit cube."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

ALPHA = 0.05


@dataclass(frozen=True)
class Problem:
    """`functions` gives a row for each point: the objective, and then the two constraints."""

    design: int
    uncertain: int
    initial: int
    budget: int
    optimum: float
    functions: Callable[[Array], Array]

    def score(self, x: Array, sample: Array) -> tuple[float, float]:
        """A design's true regret and reliability, over a sample of the uncertain inputs."""
        values = self.functions(np.hstack([np.tile(x, (len(sample), 1)), sample]))
        return float(values[:, 0].mean() - self.optimum), float((values[:, 1:] <= 0).all(axis=1).mean())


def two_dimensions(points: Array) -> Array:
    x, u = 13 + 87 * points[:, 0], 100 * points[:, 1]
    return np.column_stack([(x - 10)**3 + (u - 20)**3, 500 - (x - 5)**2 - (u - 5)**2, (x - 6)**2 + (u - 5)**2 - 9000])


def four_dimensions(points: Array) -> Array:
    x1, x2, u1, u2 = 10 * points.T - 5
    objective = 5 * (x1**2 + x2**2) - u1**2 - u2**2 + x1 * (u2 - u1 + 5) + x2 * (u1 - u2 + 3)
    first = 5 * x2 - x1**2 - u1 + u2**2 - 1
    return np.column_stack([objective, first, first * (x1 + 5) / 5 - u1 - 1])


PROBLEMS = {
    "analytic-2d": Problem(design=1, uncertain=1, initial=6, budget=40, optimum=107202.335, functions=two_dimensions),
    "analytic-4d": Problem(design=2, uncertain=2, initial=30, budget=160, optimum=62.892063, functions=four_dimensions),
}
