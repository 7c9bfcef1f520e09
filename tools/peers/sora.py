"""Sequential optimisation and reliability assessment (Du and Chen, 2004), on NLopt's SLSQP.

Each cycle solves a deterministic problem with every constraint held at its most probable point, and then moves those points.
"""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial
from statistics import NormalDist

import nlopt  # type: ignore[import]
import numpy as np

from peer import Array, Function, Peer, spread

CYCLES = 20
STEP = 1e-6

# In widths of the box, and in standard deviations.
DESIGN_TOLERANCE, POINT_TOLERANCE = 1e-4, 1e-2

Smooth = Callable[[Array], float]


def gradient(f: Smooth, at: Array) -> Array:
    """Forward differences, which step backwards at the cube's upper face."""
    steps = np.where(at + STEP > 1, -STEP, STEP)
    return np.array([(f(at + step * axis) - f(at)) / step for step, axis in zip(steps, np.eye(len(at)))])


def slsqp(f: Smooth, limits: Sequence[Smooth], start: Array, bounds: tuple[float, float], tolerance: float) -> Array:
    """Minimises f where every limit is at most 0. Each is scaled by its slope at the start, as NLopt advises."""
    last = start

    def scaled(function: Smooth) -> Callable[[Array, Array], float]:
        size = spread(gradient(function, start))

        def call(at: Array, slope: Array) -> float:
            nonlocal last
            last = at.copy()
            if slope.size:
                slope[:] = gradient(function, at) / size
            return function(at) / size

        return call

    solver = nlopt.opt(nlopt.LD_SLSQP, len(start))
    solver.set_lower_bounds(bounds[0])
    solver.set_upper_bounds(bounds[1])
    solver.set_min_objective(scaled(f))
    for limit in limits:
        solver.add_inequality_constraint(scaled(limit), tolerance / 10)
    solver.set_xtol_abs(tolerance)
    solver.set_maxeval(100)

    # NLopt returns the best feasible point, which is the start when the last iterate is a hair outside.
    with contextlib.suppress(nlopt.RoundoffLimited, RuntimeError):
        solver.optimize(start)
    return last if np.isfinite(last).all() else start


class Sora(Peer):
    def optimize(self) -> None:
        self.require_continuous()

        # The method has a target for each constraint, so a shared one is split equally.
        betas = {
            name: -NormalDist().inv_cdf(target.alpha / len(target.constraints))
            for target in self.problem.targets for name in target.constraints
        }
        t, points = self.start(), {name: self.origin for name in self.constraints}
        self.answer(self.design(t), feasible=False)
        for cycle in range(CYCLES):
            before, t = t, self.solve([self.limit(g, points[name], t) for name, g in self.constraints.items()], t)
            self.answer(self.design(t), objective=self.nominal_objective(t), feasible=False)

            points |= {name: self.most_probable_point(name, t, points[name], beta) for name, beta in betas.items()}
            if cycle > 0 and np.abs(t - before).max() < 10 * DESIGN_TOLERANCE:
                holds = all(self.holds(partial(self.value, g, z=points[name]), t) for name, g in self.constraints.items())
                self.answer(self.design(t), objective=self.nominal_objective(t), feasible=holds)
                if holds or np.array_equal(t, before):
                    return

    def limit(self, constraint: Function, z: Array, t: Array) -> Smooth:
        """The constraint at z. One with nothing uncertain must hold exactly, so it is tightened by the solver's tolerance."""
        g = partial(self.value, constraint, z=z)
        room = 0 if constraint.uncertain else DESIGN_TOLERANCE / 5 * spread(gradient(g, t))
        return lambda at: g(at) + room

    def solve(self, limits: list[Smooth], t: Array) -> Array:
        """The deterministic optimum from t; or from the start again, as a user would try, if that ends far outside a limit."""
        def descend(start: Array) -> Array:
            return slsqp(lambda at: self.sign * self.nominal_objective(at), limits, start, (0, 1), DESIGN_TOLERANCE)

        def excess(at: Array) -> float:
            return max([0, *(limit(at) / spread(gradient(limit, t)) for limit in limits)])

        found = descend(t)
        if excess(found) <= 100 * DESIGN_TOLERANCE or np.array_equal(t, self.start()):
            return found
        return min(found, descend(self.start()), key=excess)

    def most_probable_point(self, name: str, t: Array, z: Array, beta: float) -> Array:
        """The constraint's worst point within a distance β of the origin."""
        if not self.constraints[name].uncertain or beta <= 0:
            return z
        g = partial(self.value, self.constraints[name], t)
        if not z.any():
            slope = np.nan_to_num(gradient(g, z))
            z = beta * slope / spread(slope)
        return slsqp(lambda at: -g(at), [lambda at: float(at @ at) - beta**2], z, (-2 * beta, 2 * beta), POINT_TOLERANCE)

    @staticmethod
    def holds(limit: Smooth, t: Array) -> bool:
        return limit(t) <= 0 or limit(t) <= DESIGN_TOLERANCE * spread(gradient(limit, t))


if __name__ == "__main__":
    Sora.main()
