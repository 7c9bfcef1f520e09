#!/usr/bin/python3
"""Prints tests/oracles/statistics.json: what SciPy and statsmodels give for the harness's statistics."""
import json

import numpy as np
import scipy
import statsmodels
from scipy import stats
from statsmodels.stats.multitest import multipletests

INF = np.inf
HUGE = 1e100  # Stands in for infinity where NumPy would interpolate to NaN.
random = np.random.default_rng(1)


def draw(count, digits=3, shift=0.0):
    return np.round(random.normal(shift, 1, count), digits).tolist()


def finite(values):
    return np.clip(values, -HUGE, HUGE)


def restore(value):
    return np.sign(value) * INF if abs(value) > HUGE / 1e6 else value


def quantiles(values):
    levels = [0, 0.025, 0.25, 0.5, 0.75, 1]
    return dict(values=values, levels=levels, expected=[restore(q) for q in np.quantile(finite(values), levels)])


def signed_rank(first, second, method):
    differences = finite(first) - finite(second)
    nonzero = differences[differences != 0]

    def p_value(side):
        if method == "enumerate":  # wilcoxon has no exact law for ties, so go through every choice of signs.
            statistic = lambda d: stats.rankdata(abs(d))[d > 0].sum()
            return stats.permutation_test(
                (nonzero,), statistic, permutation_type="samples", n_resamples=INF, alternative=side).pvalue
        if method == "mcnemar":
            return stats.binomtest(int((nonzero > 0).sum()), len(nonzero), alternative=side).pvalue
        return stats.wilcoxon(differences, method=method, alternative=side).pvalue

    return dict(values=first, other=second, expected=[p_value(side) for side in ("greater", "less", "two-sided")])


def improvement(candidate, reference):
    u = stats.mannwhitneyu(reference, candidate).statistic
    return dict(values=candidate, other=reference, expected=[u / len(candidate) / len(reference)])


def student(values):
    interval = stats.ttest_1samp(values, 0).confidence_interval(0.9)
    return dict(values=values, expected=[np.mean(values), *interval])


def bootstrap(values, statistic):
    result = stats.bootstrap((finite(values),), statistic, n_resamples=200_000, method="percentile", random_state=1)
    return dict(values=values, expected=[restore(v) for v in (statistic(finite(values)), *result.confidence_interval)])


cases = dict(
    quantile=[quantiles(v) for v in (
        [3], draw(10), draw(21, 0), [1, 2, 3, INF, INF], [1, 2, INF, INF], [-INF, 0, 1, 1, INF], [INF, INF])],
    ranks=[dict(values=v, expected=stats.rankdata(finite(v)).tolist()) for v in (draw(12, 0), [INF, 1, INF, -INF, 1, 0])],
    signedRank=[
        signed_rank(draw(6, 6, 1), draw(6, 6), "exact"),
        signed_rank(draw(25, 6, 0.4), draw(25, 6), "exact"),
        signed_rank(draw(16, 0, 0.8), draw(16, 0), "enumerate"),
        signed_rank([INF, INF, INF, 1, 2, 5, 7, 3, 3, 9], [INF, 1, 4, INF, 2, 3, 5, 4, 1, 2], "enumerate"),
        signed_rank([1] * 14 + [0] * 16, [0] * 11 + [1] * 6 + [0] * 13, "mcnemar"),
        signed_rank(draw(200, 0, 0.2) + [INF] * 3, draw(200, 0) + [INF, 0, 1], "approx"),
    ],
    holm=[dict(values=p, expected=multipletests(p, method="holm")[1].tolist()) for p in (
        [0.03], [0.01, 0.04, 0.03, 0.005], [0.02, 0.02, 0.9, 0, 1, 0.4, 0.021])],
    improvement=[
        improvement(draw(9), draw(14, shift=0.5)), improvement(draw(20, 0), draw(20, 0)),
        improvement([1, 2, INF, INF], [2, 3, INF])],
    student=[student(v) for v in (draw(2), draw(7), draw(50, 0), [0] * 30 + [1], draw(400))],
    bootstrapMean=[bootstrap(v, np.mean) for v in (draw(30), draw(50, 0))],
    bootstrapMedian=[bootstrap(v, np.median) for v in (draw(11), draw(31, 0), draw(7) + [INF] * 4)],
)
source = f"tools/statistics-oracle.py with SciPy {scipy.__version__} and statsmodels {statsmodels.__version__}"
groups = (f'"{name}": [\n' + ",\n".join("  " + json.dumps(case) for case in group) + "]" for name, group in cases.items())
text = f'{{"source": "{source}",\n' + ",\n".join(groups) + "}"
print(text.replace("Infinity", '"Infinity"').replace('-"Infinity"', '"-Infinity"'))
