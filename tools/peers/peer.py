"""What the peers share: designs in the unit cube, inputs as standard normals z, and paying only for new calls."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.stats import norm, qmc  # type: ignore[import]

import robustbo

Array = NDArray[np.float64]
Function = robustbo.Description.Function


class Peer(robustbo.Algorithm):
    @cached_property
    def free(self) -> list[robustbo.Description.Variable]:
        """The design variables that are not fixed. A point t has a coordinate from 0 to 1 for each."""
        return [variable for variable in self.problem.design if variable.min < variable.max]

    @cached_property
    def constraints(self) -> dict[str, Function]:
        return {g.name: g for g in self.problem.constraints}

    @cached_property
    def rules(self) -> list[Function]:
        """The constraints that belong to no target, and must simply hold."""
        return [g for g in self.problem.constraints if not any(g.name in each.constraints for each in self.problem.targets)]

    @cached_property
    def paid(self) -> dict[tuple[object, ...], dict[str, float]]:
        return {}

    @property
    def sign(self) -> int:
        return -1 if self.problem.sense == "maximize" else 1

    @property
    def origin(self) -> Array:
        return np.zeros(len(self.problem.uncertain))

    def require_continuous(self) -> None:
        if any(variable.values for variable in self.free):
            raise SystemExit("This method follows gradients, so it cannot choose from a list of values.")

    def start(self) -> Array:
        """The present design, or else the middle."""
        def place(v: robustbo.Description.Variable) -> float:
            if v.start is None:
                return 0.5
            return math.log(v.start / v.min, v.max / v.min) if v.scale == "log" else (v.start - v.min) / (v.max - v.min)

        return np.array([place(variable) for variable in self.free])

    def design(self, t: Array) -> list[float]:
        """The allowed design nearest to a point of the cube."""
        places = dict(zip((variable.name for variable in self.free), np.clip(t, 0, 1)))

        def value(v: robustbo.Description.Variable) -> float:
            at = places.get(v.name, 0)
            exact = float(v.min * (v.max / v.min) ** at if v.scale == "log" else v.min + at * (v.max - v.min))
            return min(v.values, key=lambda allowed: abs(allowed - exact)) if v.values else exact

        return [value(variable) for variable in self.problem.design]

    def normals(self, count: int) -> Array:
        """Evenly spread rows of z, the same at every design. The count is a power of two."""
        points = qmc.Sobol(max(1, len(self.origin)), seed=self.problem.seed).random(count)
        return np.array(norm.ppf(points))[:, :len(self.origin)]

    def values(self, function: Function, t: Array, normals: Array) -> Array:
        """A function at each row of z. It calls only the simulators that the function uses, and none twice at the same inputs."""
        x = self.design(t)
        u = self.draw(x, normals)
        known = self.compute(x, u)
        outputs: dict[str, list[float]] = {}
        for simulator in function.simulators:
            for point, inputs in zip(u, known.inputs[simulator]):
                if (key := (simulator, *inputs)) not in self.paid:
                    self.paid[key] = self.call(simulator, x, point)
                for name, value in self.paid[key].items():
                    outputs.setdefault(name, []).append(value)
        return np.array((self.compute(x, u, outputs) if outputs else known).functions[function.name])

    def value(self, function: Function, t: Array, z: Array) -> float:
        return float(self.values(function, t, z[np.newaxis])[0])

    def statistic(self, sample: Array) -> float:
        """The objective of a sample of its values: their mean, or what the problem asks for in its place."""
        objective = self.problem.objective
        if objective.quantile is not None:
            return float(np.quantile(sample, objective.quantile))
        return float(sample.mean() + self.sign * (objective.sds or 0) * sample.std())

    def nominal_objective(self, t: Array) -> float:
        """As reliability methods take it: at the median inputs if it needs a call, and otherwise sampled for free."""
        objective = self.problem.objective
        if objective.uncertain and not objective.simulators:
            return self.statistic(self.values(objective, t, self.normals(256)))
        return self.value(objective, t, self.origin)


def spread(values: Sequence[float] | Array) -> float:
    """A positive size to divide by."""
    size = float(np.linalg.norm(values))
    return size if 0 < size < math.inf else 1
