"""One run of an algorithm in a study, and the base class of one that the study starts as a process."""

import contextlib
import math
import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Any, Literal, NamedTuple

from . import _lines
from ._description import describe
from ._lines import Message, RobustBOError, finite, number
from ._sources import own_module_files

Point = Iterable[float]


class OutOfCalls(Exception):
    """The budget is spent. The algorithm may catch this and answer once more; otherwise its last answer stands."""


@dataclass(frozen=True)
class Values:
    """What the known formulas give at some points: a column for each function, and rows of each simulator's inputs."""

    functions: dict[str, list[float]]
    inputs: dict[str, list[list[float]]]


class StartingPoint(NamedTuple):
    x: list[float]
    u: list[float]


class Run(ABC):
    """What an algorithm can do on one problem and seed. Only `call` and `evaluate` cost anything."""

    def __init__(self, opening: Message) -> None:
        self._opening = opening
        self.problem = describe(opening)
        self.calls_made = 0

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The variant's own settings, from its study file, a sweep or `--set`, or from its `Experiment`."""
        return dict(self._opening.get("settings", {}))

    @cached_property
    def initial_design(self) -> list[StartingPoint]:
        """This seed's Latin hypercube: the (x, u) with which `auto` opens. They are not evaluated yet."""
        return self.initial_design_of("auto")

    def initial_design_of(self, variant: str, simulator: str | None = None) -> list[StartingPoint]:
        """The points with which a built-in variant opens, for one simulator: by default, the one that gets the most."""
        reply = self._exchange({"type": "initial", "variant": variant, "simulator": simulator})
        return [StartingPoint(_floats(x), _floats(u)) for x, u in zip(reply["x"], reply["u"])]

    def answer(
        self, x: Point, *, feasible: bool | None = None, verdict: Literal["yes", "no", "undecided"] | None = None,
        confidence: float | None = None, objective: float = math.nan, reliability: float = math.nan,
    ) -> None:
        """Recommends a design. A yes, or `feasible`, claims that it meets every target, and a false claim is scored as one.

        A no says that no design does. With neither, the answer is undecided.
        """
        self._tell({
            "type": "answer", "x": _floats(x), "feasible": None if feasible is None else bool(feasible),
            "verdict": "undecided" if verdict is None and feasible is None else verdict,
            "confidence": None if confidence is None else float(confidence),
            "objective": finite(objective), "reliability": finite(reliability),
        })

    def call(self, simulator: str, x: Point, u: Point) -> dict[str, Any]:
        """One call of a simulator. A vector is a list, and an output lost to a crash is NaN."""
        reply = self._exchange(
            {"type": "request", "id": self.calls_made + 1, "simulator": simulator, "x": _floats(x), "u": _floats(u)})
        if reply["type"] == "spent":
            raise OutOfCalls
        self.calls_made += 1
        return {name: _each(number, value) for name, value in reply["outputs"].items()}

    def evaluate(self, x: Point, u: Point) -> dict[str, float]:
        """The objective and every constraint by name, for one call of each simulator. A constraint holds at 0 or less."""
        x, u = list(x), list(u)
        exact = [each.name for each in self.problem.simulators if each.approximates is None]
        outputs = {name: [value] for simulator in exact for name, value in self.call(simulator, x, u).items()}
        return {name: column[0] for name, column in self.compute(x, [u], outputs).functions.items()}

    def draw(self, x: Point, normals: Iterable[Point]) -> list[list[float]]:
        """The u that each row of independent standard normals stands for at that design."""
        reply = self._exchange({"type": "draw", "x": _floats(x), "normals": [_floats(row) for row in normals]})
        return [_floats(row) for row in reply["u"]]

    def compute(self, x: Point, u: Iterable[Point], outputs: Mapping[str, Iterable[Any]] | None = None) -> Values:
        """The known formulas at each row of u, given a column of values for any outputs. What needs another output is NaN."""
        reply = self._exchange({
            "type": "compute", "x": _floats(x), "u": [_floats(row) for row in u],
            "outputs": {name: [_each(finite, value) for value in column] for name, column in (outputs or {}).items()},
        })
        return Values(
            {name: list(map(number, column)) for name, column in reply["functions"].items()},
            {name: [list(map(number, row)) for row in rows] for name, rows in reply["inputs"].items()})

    @abstractmethod
    def _tell(self, message: Message) -> None:
        """Sends a message whose reply, if it has one, says nothing."""

    @abstractmethod
    def _exchange(self, message: Message) -> Message:
        """Sends a message, and returns its reply."""


class Algorithm(Run):
    """Implement `optimize`, and end the script with `YourAlgorithm.main()`."""

    def __init__(self, reader: IO[bytes], writer: IO[bytes]) -> None:
        self._reader, self._writer = reader, writer
        super().__init__(self._receive())

    @classmethod
    def main(cls) -> None:
        """Runs one run of a study, on standard input and output. Whatever else is printed goes to standard error."""
        with os.fdopen(os.dup(1), "wb") as writer:
            os.dup2(2, 1)
            with contextlib.suppress(OutOfCalls):
                algorithm = cls(sys.stdin.buffer, writer)
                algorithm._warn_of_unseen_modules()
                with contextlib.suppress(OutOfCalls):
                    algorithm.optimize()
                algorithm._warn_of_unseen_modules()

    @abstractmethod
    def optimize(self) -> None:
        """Makes calls, and gives an `answer` whenever it has a better one."""

    def _warn_of_unseen_modules(self) -> None:
        """The study finds imports by reading the source, which misses one whose name or path is computed."""
        watched = getattr(self, "_opening", {}).get("files")
        for path in sorted(own_module_files() - set(map(os.path.realpath, watched))) if watched is not None else ():
            self._tell({
                "type": "warning",
                "message": f"it imports {path}, and an edit to that would go unnoticed. List it under 'files' in the study file.",
            })

    def _tell(self, message: Message) -> None:
        _lines.write(self._writer, message)

    def _exchange(self, message: Message) -> Message:
        self._tell(message)
        return self._receive()

    def _receive(self) -> Message:
        if not (line := self._reader.readline()):
            raise RobustBOError("Standard input has ended. An algorithm is started by `robustbo run`, from a study file.")
        return _lines.parse(line)


def _floats(point: Point) -> list[float]:
    return [float(value) for value in point]


def _each(convert: Callable[[Any], float | None], value: Any) -> Any:
    """A number converted, or each element of a vector."""
    plain = value.tolist() if hasattr(value, "tolist") else value
    return [convert(element) for element in plain] if isinstance(plain, Iterable) else convert(plain)
