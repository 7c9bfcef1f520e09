"""The reliability of one fixed design, driven from Python."""

from collections.abc import Iterable, Mapping

from ._lines import Message
from ._optimization import Optimization, Path, Settings
from ._problem import Problem
from ._records import Answer, Function

Design = Mapping[str, float | str] | Iterable[float | str]


class Assessment(Optimization):
    """Starts an assessment in the folder `out`, or resumes the one that is there. Use it in a `with` block.

    `x` is the design, by name or in the problem's order; a variable that is not named takes its start.
    The other arguments are the flags of `robustbo assess`.
    """

    def __init__(
        self, problem: Problem | Path | None = None, *, out: Path, x: Design | None = None, precision: float | None = None,
        seed: int | None = None, calls: int | None = None, settings: Settings | None = None, cost: float | None = None,
    ) -> None:
        self._aim: Message = {
            "assess": True, "x": None if x is None else _numbers(x), "precision": None if precision is None else float(precision),
        }
        super().__init__(problem, out=out, seed=seed, calls=calls, settings=settings, cost=cost)

    def _open(self, opening: Message, problem: Problem | Path | None) -> Message:
        return super()._open(opening | self._aim, problem)


def assess(
    problem: Problem | Path, *, simulators: Mapping[str, Function] | None = None, out: Path, x: Design | None = None,
    precision: float | None = None, seed: int | None = None, calls: int | None = None, jobs: int = 1,
    settings: Settings | None = None, cost: float | None = None,
) -> Answer:
    """Finds the failure probabilities of one design, keeping every call in the folder `out`. The same call resumes.

    `simulators` is as for `optimize`.
    """
    with Assessment(
        problem, out=out, x=x, precision=precision, seed=seed, calls=calls, settings=settings, cost=cost,
    ) as assessment:
        return assessment.run(simulators, jobs=jobs)


def _numbers(x: Design) -> dict[str, float | str] | list[float | str]:
    # A pandas row is no Mapping, but is by name too.
    return {name: _value(value) for name, value in x.items()} if hasattr(x, "items") else [_value(value) for value in x]


def _value(value: float | str) -> float | str:
    """Text is the name of a catalogue's row."""
    return str(value) if isinstance(value, str) else float(value)
