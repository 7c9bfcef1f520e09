"""What the processes predict at the candidate designs. Values of u are named by their rows in one table."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, owens_t  # type: ignore[import]

from analytic import Array, Indices
from surrogate import NUGGET, Process, correlation

# Beyond this many standard deviations, a constraint is too sure for its correlation with the other to matter.
SURE = 5


@dataclass(frozen=True)
class Candidates:
    """The table `u` holds the sample that integrates over u, and then the values that a step may call."""

    designs: Array
    u: Array
    sample: Indices
    callable: Indices


class Posterior:
    """One process on the candidates. Its kernel is a factor for x times a factor for u, so a design costs one row."""

    def __init__(self, process: Process, candidates: Candidates) -> None:
        self.process, self.u, split = process, candidates.u, candidates.designs.shape[1]
        self.lengths = process.lengths[split:]
        self.by_design = correlation(candidates.designs, process.data.points[:, :split], process.lengths[:split])
        self.by_u = correlation(self.u, process.data.points[:, split:], self.lengths)
        self.by_sample = self.by_u[candidates.sample]
        self.links = process.coupling[:, process.data.labels]
        self.prior = process.coupling * np.outer(process.scales, process.scales)

    def between(self, rows: Indices, columns: Indices) -> Array:
        return correlation(self.u[rows], self.u[columns], self.lengths)

    def means(self, design: int) -> Array:
        """Over the sample, with a column for each output."""
        standard = self.by_sample @ (self.links * (self.by_design[design] * self.process.weights)).T + self.process.trend
        return np.array(standard * self.process.data.spreads + self.process.data.centres)

    def loadings(self, design: int, rows: Indices) -> Array:
        """For each u and output, a vector. The data lower a covariance by the product of two of them."""
        factors = self.links * self.by_design[design] * self.process.scales[:, np.newaxis]
        covariances = (self.by_u[rows, np.newaxis] * factors).reshape(-1, factors.shape[1])
        return np.reshape(covariances @ self.process.whitener, (len(rows), *factors.shape))


class Constraints:
    """Both constraints, from one coupled process or from two separate ones."""

    def __init__(self, posteriors: list[Posterior]) -> None:
        self.parts = list(zip(posteriors, [slice(0, 2)] if len(posteriors) == 1 else [slice(0, 1), slice(1, 2)]))
        self.spreads = np.concatenate([each.process.data.spreads for each in posteriors])
        self.nuggets = NUGGET * np.concatenate([each.prior.diagonal() for each in posteriors])

    def means(self, design: int) -> Array:
        return np.hstack([posterior.means(design) for posterior, _ in self.parts])

    def covariances(self, design: int, rows: Indices) -> Array:
        """A 2 × 2 matrix at each u."""
        result = np.zeros((len(rows), 2, 2))
        for posterior, own in self.parts:
            loadings = posterior.loadings(design, rows)
            result[:, own, own] = posterior.prior - loadings @ loadings.swapaxes(1, 2)
        return result

    def cross(self, design: int, rows: Indices, columns: Indices) -> Array:
        """The 2 × 2 covariances of each u among the rows with each among the columns."""
        result = np.zeros((len(rows), len(columns), 2, 2))
        for posterior, own in self.parts:
            left = posterior.loadings(design, rows)
            right = left if columns is rows else posterior.loadings(design, columns)
            explained = np.tensordot(left, right, (2, 2)).swapaxes(1, 2)
            result[..., own, own] = np.multiply.outer(posterior.between(rows, columns), posterior.prior) - explained
        return result


def both_hold(means: Array, covariances: Array) -> Array:
    """P(G₁ ≤ 0 and G₂ ≤ 0) for normal pairs, by Owen's (1956) T function."""
    first, second = (np.sqrt(np.maximum(covariances[..., i, i], 1e-20)) for i in range(2))
    h, k, rho = -means[..., 0] / first, -means[..., 1] / second, covariances[..., 0, 1] / (first * second)
    chance: Array = ndtr(h) * ndtr(k)
    linked = (np.maximum(np.abs(h), np.abs(k)) < SURE) & (rho != 0)
    h, k, rho = h[linked], k[linked], rho[linked].clip(-0.999999, 0.999999)
    root = np.sqrt(1 - rho**2)
    owen = owens_t(h, (k / h - rho) / root) + owens_t(k, (h / k - rho) / root)
    chance[linked] = (ndtr(h) + ndtr(k)) / 2 - owen - np.where(h * k < 0, 0.5, 0)
    return chance.clip(0, 1)
