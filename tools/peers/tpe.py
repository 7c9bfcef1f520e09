"""Optuna's tree-structured Parzen estimator on sample averages, with the targets as its constraints."""

# mypy: ignore-missing-imports

import math

import numpy as np
import optuna

from peer import Array, Peer, spread

# Optuna advises 100 to 1,000 trials for TPE. The sample is the largest that leaves it at least 100.
TRIALS = 100

# With fewer failures than this expected in the sample, a quantile is read off a normal law fitted to it.
FEWEST_FAILURES = 3


class Tpe(Peer):
    def optimize(self) -> None:
        affordable = (self.problem.calls or self.problem.budget or 0) // (TRIALS * max(1, len(self.problem.simulators)))
        normals = self.normals(2 ** int(math.log2(max(4, affordable))))
        best = (math.inf, math.inf)

        def trial_value(trial: optuna.Trial) -> float:
            nonlocal best
            t = np.array([trial.suggest_float(variable.name, 0, 1) for variable in self.free])
            excess = [self.excess(each.constraints, each.alpha, each.beta, t, normals) for each in self.problem.targets]
            excess += [self.value(rule, t, self.origin) for rule in self.rules]
            excess = [value if math.isfinite(value) else 1e9 for value in excess]
            trial.set_user_attr("excess", excess)

            objective = self.statistic(self.values(self.problem.objective, t, normals))
            rank = (sum(max(0, value) for value in excess), self.sign * objective)
            if math.isfinite(objective) and rank < best:
                best = rank
                self.answer(self.design(t), objective=objective, feasible=rank[0] == 0)
            return self.sign * objective

        self.answer(self.design(self.start()), feasible=False)
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        sampler = optuna.samplers.TPESampler(
            seed=self.problem.seed, multivariate=True, constraints_func=lambda trial: list(trial.user_attrs["excess"]))
        optuna.create_study(sampler=sampler).optimize(trial_value, n_trials=10 * TRIALS)

    def excess(self, names: list[str], alpha: float, beta: float, t: Array, normals: Array) -> float:
        """The 1 − α quantile of the worst of a target's constraints, each in its own standard deviations."""
        samples = [self.values(self.constraints[name], t, normals) for name in names]
        worst = np.max([sample / spread([sample.std()]) for sample in samples], axis=0)
        if alpha * len(worst) < FEWEST_FAILURES:
            return float(worst.mean() + beta * worst.std())
        return float(np.quantile(worst, 1 - alpha))


if __name__ == "__main__":
    Tpe.main()
