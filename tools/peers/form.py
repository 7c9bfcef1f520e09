"""The reliability index approach: OpenTURNS's FORM for each constraint, inside its COBYLA over the designs."""

import math

import numpy as np
import openturns as ot  # type: ignore[import]

from peer import Array, Function, Peer, spread

# The index of a constraint for which FORM finds no limit state. Φ(−8) is far below any target.
FAR = 8.0

# How far short of its index a design may fall and be called feasible. A rule must hold exactly, so it is tightened by as much.
TOLERANCE = 1e-3


class DoubleLoop(Peer):
    def optimize(self) -> None:
        self.require_continuous()
        start = self.start()
        self.answer(self.design(start), feasible=False)
        sizes = [spread([self.value(rule, start, self.origin)]) for rule in self.rules]
        size = spread([self.nominal_objective(start)])
        best = (math.inf, math.inf)

        def margins(point: ot.Point) -> list[float]:
            nonlocal best
            t = np.array(point)
            found = [self.joint_index(target.constraints, t) - target.beta for target in self.problem.targets]
            found += [-self.value(rule, t, self.origin) / scale - TOLERANCE for rule, scale in zip(self.rules, sizes)]
            objective, shortfall = self.nominal_objective(t), max([0, *(-TOLERANCE - margin for margin in found)])
            if (shortfall, self.sign * objective) < best:
                best = (shortfall, self.sign * objective)
                self.answer(self.design(t), objective=objective, feasible=shortfall == 0)
            return found or [0]

        problem = ot.OptimizationProblem(
            ot.PythonFunction(len(start), 1, lambda t: [self.sign * self.nominal_objective(np.array(t)) / size]))
        count = max(1, len(self.problem.targets) + len(self.rules))
        problem.setInequalityConstraint(ot.PythonFunction(len(start), count, margins))
        problem.setBounds(ot.Interval(len(start)))
        solver = ot.Cobyla(problem)
        solver.setStartingPoint(start)
        solver.setRhoBeg(0.1)
        solver.setMaximumEvaluationNumber(1000)
        try:
            solver.run()
        except (RuntimeError, TypeError) as error:
            # OpenTURNS turns a callback's exception into one of its own, and keeps only the text.
            if "OutOfCalls" not in str(error):
                raise

    def joint_index(self, names: list[str], t: Array) -> float:
        """That of a series system, by the first-order bound: the sum of the failure probabilities."""
        indices = [self.index(self.constraints[name], t) for name in names]
        total = sum(ot.DistFunc.pNormal(-index) for index in indices)
        return min(-float(ot.DistFunc.qNormal(total)), *indices) if total < 1 else min(-FAR, *indices)

    def index(self, constraint: Function, t: Array) -> float:
        """The Hasofer-Lind index, negative where the median inputs fail."""
        centre = self.value(constraint, t, self.origin)
        side = 1 if centre <= 0 else -1
        if not constraint.uncertain or not math.isfinite(centre):
            return side * FAR

        g = ot.PythonFunction(len(self.origin), 1, lambda z: [self.value(constraint, t, np.array(z)) / spread([centre])])
        g.setGradient(ot.NonCenteredFiniteDifferenceGradient(1e-6, g.getEvaluation()))
        event = ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(ot.Normal(len(self.origin)))), ot.Greater(), 0)
        solver = ot.AbdoRackwitz()
        solver.setMaximumIterationNumber(20)
        for limit in (solver.setMaximumAbsoluteError, solver.setMaximumRelativeError, solver.setMaximumResidualError,
                      solver.setMaximumConstraintError):
            limit(TOLERANCE)
        analysis = ot.FORM(solver, event, self.origin)
        try:
            analysis.run()
        except (RuntimeError, TypeError) as error:
            if "OutOfCalls" in str(error):
                raise
            return side * FAR
        return side * min(FAR, float(analysis.getResult().getHasoferReliabilityIndex()))


if __name__ == "__main__":
    DoubleLoop.main()
