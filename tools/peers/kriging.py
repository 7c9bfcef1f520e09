"""Quantile-based optimisation on adaptive kriging, after Moustapha, Sudret, Bourinet and Guillaume (2016), on scikit-learn.

Each output has a Gaussian process of its simulator's inputs. A design is feasible when the 1 − α quantile of each target's
worst constraint is at most 0. The next call is at the present optimum, where it is least sure which side of the quantile holds.
"""

import warnings
from functools import cached_property, lru_cache

import numpy as np
from scipy.optimize import minimize  # type: ignore[import]
from scipy.stats import qmc  # type: ignore[import]
from sklearn.exceptions import ConvergenceWarning  # type: ignore[import]
from sklearn.gaussian_process import GaussianProcessRegressor, kernels  # type: ignore[import]
from sklearn.pipeline import Pipeline, make_pipeline  # type: ignore[import]
from sklearn.preprocessing import StandardScaler  # type: ignore[import]

from peer import Array, Peer, spread

SAMPLE = 1024
CALLS_PER_INPUT = 3

# It stops once two standard errors of the models move no binding quantile by more than this share of its constraint's scatter.
ACCURACY = 0.05

# Beyond this an exact Gaussian process takes minutes to fit.
MOST_ROUNDS = 300


class Kriging(Peer):
    @cached_property
    def sample(self) -> tuple[Array, Array]:
        """Rows of z and their weights. They are spread wider than the normal law, so that rare failures are among them."""
        width = max([1, *(target.beta / 2 for target in self.problem.targets)])
        z = width * self.normals(SAMPLE)
        weights = np.exp((z**2).sum(axis=1) * (width**-2 - 1) / 2)
        return z, weights / weights.sum()

    def optimize(self) -> None:
        warnings.simplefilter("ignore", ConvergenceWarning)
        t = self.start()
        self.answer(self.design(t), feasible=False)
        self.data: dict[str, list[tuple[list[float], dict[str, float]]]] = {each.name: [] for each in self.problem.simulators}
        reach = max([2, *(target.beta for target in self.problem.targets)])
        for each in self.problem.simulators:
            cube = qmc.LatinHypercube(len(t) + len(self.origin), seed=self.problem.seed)
            for point in cube.random(CALLS_PER_INPUT * len(each.inputs) + 2):
                self.observe(each.name, point[:len(t)], reach * (2 * point[len(t):] - 1))

        rng = np.random.default_rng(self.problem.seed)
        for _ in range(MOST_ROUNDS):
            self.models = {name: self.fit(each.name, name) for each in self.problem.simulators for name in each.outputs}
            t, holds = self.search([t, rng.random(len(t))])
            doubt, simulators, z = self.doubt(t)
            self.answer(self.design(t), objective=self.assess(t)[0], feasible=holds and doubt <= ACCURACY)
            if holds and doubt <= ACCURACY:
                return
            # Models that are sure of finding nothing need to see more of the box.
            at = t if doubt > ACCURACY else rng.random(len(t))
            for simulator in simulators or self.data:
                self.observe(simulator, at, z)

    def observe(self, simulator: str, t: Array, z: Array) -> None:
        x = self.design(t)
        u = self.draw(x, [z])
        self.data[simulator].append((self.compute(x, u).inputs[simulator][0], self.call(simulator, x, u[0])))

    def fit(self, simulator: str, output: str) -> Pipeline:
        inputs, values = zip(*((at, gave[output]) for at, gave in self.data[simulator] if np.isfinite(gave[output])))
        kernel = kernels.ConstantKernel(1, (1e-2, 1e4)) * kernels.Matern(np.ones(len(inputs[0])), (1e-1, 1e3), nu=2.5)
        process = GaussianProcessRegressor(kernel, alpha=1e-8, normalize_y=True, n_restarts_optimizer=2, random_state=0)
        return make_pipeline(StandardScaler(), process).fit(inputs, values)

    def predict(self, t: Array, errors: float = 0) -> dict[str, Array]:
        """Every function over the sample, with each output that many standard errors above its prediction."""
        x = self.design(t)
        u = self.draw(x, self.sample[0].tolist())
        inputs = self.compute(x, u).inputs
        outputs = {}
        for each in self.problem.simulators:
            for name in each.outputs:
                predicted = self.models[name].predict(np.nan_to_num(inputs[each.name]), return_std=errors != 0)
                outputs[name] = predicted[0] + errors * predicted[1] if errors else predicted
        return {name: np.nan_to_num(column, nan=1e30) for name, column in self.compute(x, u, outputs).functions.items()}

    def quantile(self, values: Array, level: float) -> float:
        order = np.argsort(values)
        return float(np.interp(level, np.cumsum(self.sample[1][order]), values[order]))

    def assess(self, t: Array) -> tuple[float, list[float]]:
        """The predicted objective, and each target's and rule's excess in the scale of its constraints."""
        values, weights, goal = self.predict(t), self.sample[1], self.problem.objective
        mean = float(weights @ values[goal.name])
        objective = self.quantile(values[goal.name], goal.quantile) if goal.quantile else (
            mean + self.sign * (goal.sds or 0) * float(weights @ (values[goal.name] - mean) ** 2) ** 0.5)
        scaled = {name: values[name] / size for name, size in self.sizes.items()}
        excess = [self.quantile(np.max([scaled[name] for name in each.constraints], axis=0), 1 - each.alpha)
                  for each in self.problem.targets]
        return objective, excess + [float(scaled[rule.name][0]) for rule in self.rules]

    def search(self, starts: list[Array]) -> tuple[Array, bool]:
        """The best design on the models, and whether it meets every target there."""
        first = self.predict(starts[0])
        self.sizes = {
            g.name: spread([first[g.name].std() if g.uncertain else first[g.name][0]]) for g in self.problem.constraints
        }
        size = spread([first[self.problem.objective.name].mean()])
        assess = lru_cache(maxsize=None)(lambda point: self.assess(np.array(point)))

        def rank(t: Array) -> tuple[float, float]:
            objective, excess = assess(tuple(t))
            return max([0, *(value - ACCURACY / 10 for value in excess)]), self.sign * objective

        def descend(start: Array) -> Array:
            return np.array(minimize(
                lambda t: self.sign * assess(tuple(t))[0] / size, start, method="SLSQP", bounds=[(0, 1)] * len(start),
                constraints={"type": "ineq", "fun": lambda t: -np.array(assess(tuple(t))[1] or [0])},
                options={"maxiter": 15, "ftol": 1e-4, "eps": self.steps}).x)

        best = min(map(descend, starts), key=rank)
        return best, rank(best)[0] == 0

    @property
    def steps(self) -> list[float]:
        """Of finite differences. Over a list of values, one must reach the next value."""
        return [1 / len(variable.values) if variable.values else 1e-4 for variable in self.free]

    def doubt(self, t: Array) -> tuple[float, list[str], Array]:
        """The widest doubt about a quantile that may bind or about the objective, with the call that would lessen it."""
        mean, high = self.predict(t), self.predict(t, errors=2)
        z, weights = self.sample
        goal = self.problem.objective
        error = np.abs(high[goal.name] - mean[goal.name])
        size = spread([mean[goal.name].std(), 0.1 * mean[goal.name].mean()])
        doubts = [(float(weights @ error) / size, goal.simulators, z[np.argmax(weights * error)])]
        for target in self.problem.targets:
            for name in target.constraints:
                error = np.abs(high[name] - mean[name])
                low, level, top = (self.quantile(mean[name] + side * error, 1 - target.alpha) for side in (-1, 0, 1))
                scatter = spread([mean[name].std()])
                if top > -ACCURACY * scatter or len(target.constraints) > 1 and top > -scatter:
                    nearest = np.argmin((np.abs(mean[name] - level) + ACCURACY * scatter) / (error + 1e-12 * scatter))
                    doubts.append(((top - low) / 2 / scatter, self.constraints[name].simulators, z[nearest]))
        return max(doubts, key=lambda each: each[0])


if __name__ == "__main__":
    Kriging.main()
