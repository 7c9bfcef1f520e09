"""A Gaussian process of one output or of two coupled ones, with a constant trend and a product of Matérn 5/2 kernels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack  # type: ignore[import]
from scipy.optimize import minimize  # type: ignore[import]

from analytic import Array, Indices

NUGGET = 1e-9
ROOT_5 = 5**0.5
LOG_LENGTH = (np.log(0.05), np.log(10))
ANGLE, LOG_RATIO = (0.02, np.pi - 0.02), (-2.0, 2.0)

# Evaluations of the likelihood: from the last step's optimum alone, and from each of several starts.
WARM_EVALUATIONS, COLD_EVALUATIONS = 8, 40


def correlation(a: Array, b: Array, lengths: Array) -> Array:
    product, total = np.ones((len(a), len(b))), np.zeros((len(a), len(b)))
    for left, right, length in zip(a.T, b.T, lengths):
        r = np.abs(np.subtract.outer(left, right)) * (ROOT_5 / length)
        product *= 1 + r * (1 + r / 3)
        total -= r
    return np.array(product * np.exp(total), copy=False)


class Observations:
    """Values at points, each of the output that its label names. They are standardised output by output."""

    def __init__(self, points: Array, labels: Indices, values: Array) -> None:
        self.points, self.labels, self.outputs = points, labels, int(labels.max()) + 1
        groups = [values[labels == output] for output in range(self.outputs)]
        self.centres, self.spreads = np.array([g.mean() for g in groups]), np.array([g.std() for g in groups])
        self.values = (values - self.centres[labels]) / self.spreads[labels]
        self.distances = np.array([np.abs(np.subtract.outer(column, column)) for column in points.T])


class Process:
    """Its parameters are the log lengths and, for two outputs, the angle between them and the log ratio of their scales."""

    def __init__(self, data: Observations, parameters: Array) -> None:
        self.data, self.parameters = data, parameters
        inputs, labels = len(data.distances), data.labels
        self.lengths = np.exp(parameters[:inputs])
        self.coupling = np.ones((1, 1))
        if data.outputs == 2:
            angle, ratio = parameters[inputs], np.exp(parameters[inputs + 1])
            self.coupling = np.array([[1, ratio * np.cos(angle)], [ratio * np.cos(angle), ratio**2]])

        self.r = data.distances * (ROOT_5 / self.lengths).reshape(-1, 1, 1)
        self.factors = 1 + self.r * (1 + self.r / 3)
        self.spatial = self.factors.prod(axis=0) * np.exp(-self.r.sum(axis=0))
        self.covariance = self.spatial * self.coupling[labels][:, labels]
        self.covariance[np.diag_indices(len(labels))] *= 1 + NUGGET

        # With K = L Lᵀ, a row of covariances times L⁻ᵀ has the squared length of the variance that the data explain.
        lower = np.linalg.cholesky(self.covariance)
        self.whitener: Array = lapack.dtrtri(lower, lower=1)[0].T
        self.precision = self.whitener @ self.whitener.T
        basis = np.eye(data.outputs)[labels]
        weighted = self.precision @ basis
        self.trend = np.linalg.solve(basis.T @ weighted, weighted.T @ data.values)
        residuals = data.values - self.trend[labels]
        self.weights = self.precision @ residuals
        self.variance = float(residuals @ self.weights) / len(labels)
        self.deviance = float(len(labels) / 2 * np.log(self.variance) + np.log(lower.diagonal()).sum())

    @cached_property
    def scales(self) -> Array:
        """What turns a standardised deviation of each output into its own units."""
        return np.array(self.data.spreads * self.variance**0.5)

    def gradient(self) -> Array:
        """Of the deviance: ½ tr((K⁻¹ − w wᵀ / σ²) ∂K)."""
        misfit = self.precision - np.outer(self.weights, self.weights / self.variance)
        weighted = misfit * self.covariance
        slopes = list(np.tensordot(self.r * self.r * (1 + self.r) / self.factors, weighted) / 6)
        if self.data.outputs == 2:
            second, (angle, log_ratio) = self.data.labels == 1, self.parameters[-2:]
            across = (misfit * self.spatial)[second][:, ~second].sum()
            slopes += [-np.exp(log_ratio) * np.sin(angle) * across, weighted[second].sum()]
        return np.array(slopes)


@dataclass
class Fitter:
    """Fits one process after another by maximum likelihood, starting from the last."""

    rng: np.random.Generator
    last: Array | None = None
    fits: int = 0

    def fit(self, data: Observations) -> Process:
        def deviance(parameters: Array) -> tuple[float, Array]:
            process = Process(data, parameters)
            return process.deviance, process.gradient()

        inputs, links = len(data.distances), data.outputs - 1
        fresh = 3 if self.last is None else 1 if self.fits < 8 or self.fits % 10 == 0 else 0
        starts = [] if self.last is None else [self.last]
        starts += [np.append(self.rng.uniform(-1, 1, inputs), [self.rng.uniform(0.3, 2.8), 0] * links) for _ in range(fresh)]
        bounds = [LOG_LENGTH] * inputs + [ANGLE, LOG_RATIO] * links
        options = {"maxfun": COLD_EVALUATIONS if fresh else WARM_EVALUATIONS, "ftol": 1e-6}
        ends = [minimize(deviance, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options) for start in starts]
        best: Array = min(ends, key=lambda end: float(end.fun)).x
        self.last, self.fits = best, self.fits + 1
        return Process(data, best)
