"""One step of the paper's method: the incumbent, the design of greatest EFI, and the criteria S_f and S_g over u."""

import numpy as np
from scipy.special import ndtr  # type: ignore[import]

from analytic import ALPHA, Array, Indices
from posterior import Candidates, Constraints, Posterior, both_hold
from surrogate import NUGGET

# A value of u whose feasibility has less variance than this is taken as settled.
SETTLED = 1e-6

# A design that is no likelier than this to be feasible is not worth its trajectories.
HOPELESS = 1e-4

NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(15)  # type: ignore[no-untyped-call]


def expected_improvement(gap: Array, sd: Array) -> Array:
    return np.array(gap * ndtr(gap / sd) + sd * np.exp(-(gap / sd)**2 / 2) / np.sqrt(2 * np.pi))


class Step:
    """`noise` holds standard normals for the trajectories: a row for each constraint at each u of the sample."""

    def __init__(self, objective: Posterior, constraints: Constraints, candidates: Candidates, noise: Array) -> None:
        self.objective, self.constraints, self.candidates, self.noise = objective, constraints, candidates, noise
        self.sample, self.allowed = candidates.sample, ALPHA * len(candidates.sample)
        self.screened: dict[int, tuple[float, int]] = {}

        # Z, the objective's mean over u, is a Gaussian process of the design.
        process = objective.process
        averaged = objective.by_design * objective.by_sample.mean(axis=0)
        self.z_mean = (averaged @ process.weights + process.trend) * process.data.spreads + process.data.centres
        self.z_loadings = averaged @ process.whitener * process.scales
        prior = objective.between(self.sample, self.sample).mean() * objective.prior.item()
        self.z_variance = np.maximum(prior - (self.z_loadings**2).sum(axis=1), 1e-14 * prior)
        self.incumbent = self.find_incumbent()

    def screen(self, design: int) -> tuple[float, int]:
        """How many of the worst-looking values of u are expected to hold, and of how many. It bounds the reliability."""
        if design not in self.screened:
            means, count = self.constraints.means(design), int(2 * self.allowed)
            worst = np.argpartition((means / self.constraints.spreads).max(axis=1), -count)[-count:]
            self.screened[design] = float(both_hold(means[worst], self.constraints.covariances(design, worst)).sum()), count
        return self.screened[design]

    def safety(self, design: int) -> Array:
        return both_hold(self.constraints.means(design), self.constraints.covariances(design, self.sample))

    def find_incumbent(self) -> int:
        """The best design that is feasible in expectation, or else the most reliable."""
        for design in np.argsort(self.z_mean):
            holding, count = self.screen(design)
            if count - holding <= self.allowed and self.safety(design).mean() >= 1 - ALPHA:
                return int(design)
        return max(range(len(self.z_mean)), key=lambda design: float(self.safety(design).mean()))

    def feasibility(self, design: int) -> float:
        """P(C ≤ 0), from joint trajectories over the values of u that are in doubt."""
        safety = self.safety(design)
        doubt = safety * (1 - safety) > SETTLED
        failures, rows = np.count_nonzero(safety[~doubt] < 0.5), self.sample[doubt]
        if rows.size == 0:
            return float(failures <= self.allowed)
        joint = self.constraints.cross(design, rows, rows).swapaxes(1, 2).reshape(2 * len(rows), -1)
        lower = np.linalg.cholesky(joint + np.diag(np.tile(self.constraints.nuggets, len(rows))))
        paths = (lower @ self.noise[:len(lower)]).reshape(len(rows), 2, -1) + self.constraints.means(design)[rows, :, np.newaxis]
        return float(np.mean(failures + (paths.max(axis=1) > 0).sum(axis=0) <= self.allowed))

    def target(self) -> int:
        """Designs are tried by falling EI, which bounds EFI. Markov's inequality on the screen bounds it again."""
        gains = expected_improvement(self.z_mean[self.incumbent] - self.z_mean, np.sqrt(self.z_variance))
        best, chosen = 0.0, self.incumbent
        for design in np.argsort(-gains):
            if gains[design] <= best:
                break
            holding, count = self.screen(design)
            bound = min(1, holding / (count - self.allowed))
            if bound > HOPELESS and bound * gains[design] > best and (efi := gains[design] * self.feasibility(design)) > best:
                best, chosen = efi, int(design)
        return chosen

    def explained(self, design: int) -> Array:
        """The variance of Z that a call of the objective at each u would remove."""
        rows, prior = self.candidates.callable, self.objective.prior.item()
        loadings = self.objective.loadings(design, rows)[:, 0]
        with_z = prior * self.objective.between(rows, self.sample).mean(axis=1) - loadings @ self.z_loadings[design]
        own = np.maximum(prior - (loadings**2).sum(axis=1), 0) + NUGGET * prior
        return np.array(np.minimum(with_z**2 / own, (1 - NUGGET) * self.z_variance[design]))

    def improvement_variance(self, design: int) -> Array:
        """S_f: the variance of the improvement that is expected to remain after each call."""
        explained = self.explained(design)[:, np.newaxis]
        gap = self.z_mean[self.incumbent] - self.z_mean[design] - np.sqrt(explained) * NODES
        variance = self.z_variance[design] - explained
        gain = expected_improvement(gap, np.sqrt(variance))
        return np.array(np.maximum(gain * (gap - gain) + variance * ndtr(gap / np.sqrt(variance)), 0) @ WEIGHTS)

    def feasibility_variance(self, design: int, choices: list[list[int]]) -> Array:
        """S_g, with a row for each choice of the constraints to call, and a column for each u."""
        means, safety, columns = self.constraints.means(design), self.safety(design), self.candidates.callable
        rows: Indices = self.sample[safety * (1 - safety) > SETTLED]
        if rows.size == 0:
            rows = np.argsort(np.abs((means / self.constraints.spreads).max(axis=1)))[:8]
        now, cross = self.constraints.covariances(design, rows), self.constraints.cross(design, rows, columns)
        called = self.constraints.covariances(design, columns) + np.diag(self.constraints.nuggets)

        def remaining(chosen: list[int]) -> Array:
            link, precision = cross[..., chosen], np.linalg.inv(called[:, chosen][..., chosen])
            lost = link * precision * link.swapaxes(2, 3) if len(chosen) == 1 else link @ precision @ link.swapaxes(2, 3)
            after = both_hold(means[rows, np.newaxis], now[:, np.newaxis] - lost)
            return np.array((after * (1 - after)).sum(axis=0))

        return np.array([remaining(chosen) for chosen in choices])
