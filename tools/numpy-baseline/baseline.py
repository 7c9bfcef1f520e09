#!/usr/bin/python3
"""The four published variants in vectorised NumPy, at the paper's settings: what RobustBO's speed is measured against.

It prints a line of JSON for each run. Set OPENBLAS_NUM_THREADS=1 to time it.
"""

import argparse
import json
import time

import numpy as np
from scipy.stats import qmc  # type: ignore[import]

from analytic import ALPHA, PROBLEMS, Array, Problem
from criteria import Step
from posterior import Candidates, Constraints, Posterior
from surrogate import Fitter, Observations

SAMPLES, TRAJECTORIES, CANDIDATES_PER_INPUT = 300, 100, 500
SCORING_SAMPLES = 4096

# For each variant: whether one process models both constraints, and whether a step calls only one of them.
VARIANTS = {"REF": (False, False), "SMCS": (False, True), "MMCU": (True, False), "MMCS": (True, True)}


def choose(step: Step, design: int, selects: bool) -> dict[int, int]:
    """The functions to call, the objective being 0, each with the index of its u among those that can be called."""
    if selects:
        by_constraint = step.feasibility_variance(design, [[0], [1]])
        constraint, u = divmod(int(by_constraint.argmin()), by_constraint.shape[1])
        return {0: int(step.explained(design).argmax()), 1 + constraint: u}
    both = np.array([step.improvement_variance(design), step.feasibility_variance(design, [[0, 1]])[0]])
    return dict.fromkeys(range(3), int(np.log(both + 1e-300).sum(axis=0).argmin()))


def run(problem: Problem, variant: str, seed: int, budget: int) -> dict[str, float | None]:
    (couples, selects), rng = VARIANTS[variant], np.random.default_rng(seed)

    def spread_out(inputs: int, count: int, optimization: str | None = None) -> Array:
        return np.array(qmc.LatinHypercube(inputs, seed=rng, optimization=optimization).random(count))

    first = spread_out(problem.design, problem.initial, "random-cd" if problem.design > 1 else None)
    scoring = qmc.Sobol(problem.uncertain, seed=rng).random(SCORING_SAMPLES)
    sample = qmc.Sobol(problem.uncertain, seed=rng).random(512)[:SAMPLES]
    u = np.vstack([sample, spread_out(problem.uncertain, CANDIDATES_PER_INPUT * problem.uncertain)])
    designs = np.vstack([spread_out(problem.design, CANDIDATES_PER_INPUT * problem.design), first])
    candidates = Candidates(designs, u, np.arange(SAMPLES), np.arange(SAMPLES, len(u)))
    noise = rng.standard_normal((2 * SAMPLES, TRAJECTORIES))

    opening = np.hstack([first, rng.random((problem.initial, problem.uncertain))])
    points, values = [list(opening) for _ in range(3)], [list(column) for column in problem.functions(opening).T]
    scores = [problem.score(x, scoring) for x in first]
    groups = [[0], [1, 2]] if couples else [[0], [1], [2]]
    fitters = [Fitter(rng) for _ in groups]

    def observed(functions: list[int]) -> Observations:
        labels = np.repeat(np.arange(len(functions)), [len(values[f]) for f in functions])
        return Observations(np.vstack([points[f] for f in functions]), labels, np.concatenate([values[f] for f in functions]))

    while True:
        objective, *constraints = (Posterior(fitter.fit(observed(group)), candidates) for fitter, group in zip(fitters, groups))
        step = Step(objective, Constraints(constraints), candidates, noise)
        spent = [len(column) - problem.initial for column in values[1:]]
        if sum(spent) >= budget:
            break
        design = step.target()
        scores.append(problem.score(designs[design], scoring))
        for function, index in choose(step, design, selects).items():
            points[function].append(np.append(designs[design], u[candidates.callable[index]]))
            values[function].append(problem.functions(points[function][-1][np.newaxis])[0, function])

    regret, reliability = problem.score(designs[step.incumbent], scoring)
    best = min((each for each, held in scores if held >= 1 - ALPHA), default=None)
    return {"regret": regret, "reliability": reliability, "best_regret": best, "g1_share": spent[0] / max(1, sum(spent))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", choices=PROBLEMS)
    parser.add_argument("variant", choices=VARIANTS)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1])
    parser.add_argument("--budget", type=int, help="constraint evaluations after the initial design")
    options = parser.parse_args()
    problem = PROBLEMS[options.problem]
    for seed in options.seeds:
        start = time.process_time()
        result = run(problem, options.variant, seed, problem.budget if options.budget is None else options.budget)
        names = {"problem": options.problem, "variant": options.variant, "seed": seed}
        print(json.dumps({**names, "cpu_seconds": time.process_time() - start, **result}), flush=True)


if __name__ == "__main__":
    main()
