"""Studies: running the built-in variants on your own problems, and reading any study's tables."""

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from ._functions import Functions
from ._lines import PROTOCOL, Message
from ._optimization import Path, Settings
from ._problem import Problem
from ._records import Function, Row
from ._server import Server

Problems = Problem | Path | Iterable[Problem | Path]
Seeds = int | str | Iterable[int]


class StudyServer(Server):
    """`robustbo serve --study`. It may ask for a function's values whenever a reply is awaited."""

    def __init__(self, functions: Functions | None = None) -> None:
        super().__init__("--study")
        self._functions = functions

    def receive(self) -> Message:
        while (message := super().receive())["type"] == "evaluate" and self._functions:
            try:
                self.send(self._functions.evaluate(message))
            except BaseException:
                self.close()
                raise
        return message


def open_study(
    keys: Message, *, study: Path | None, problems: Problems, suite: str | Iterable[str], seeds: Seeds | None, out: Path,
    simulators: Mapping[str, Function] | None, vectorized: bool, settings: Settings | None, **numbers: float | None,
) -> StudyServer:
    given = _listed(problems, (str, os.PathLike, Problem))
    functions = Functions(simulators or {}, vectorized, is_scored=numbers["scoring_samples"] != 0)
    opening = keys | {
        "type": "open", "protocol": PROTOCOL, "folder": os.fspath(out), "study": None if study is None else os.fspath(study),
        "problems": [os.fspath(each) for each in given if not isinstance(each, Problem)],
        "texts": [each.to_toml() for each in given if isinstance(each, Problem)],
        "suites": _listed(suite, (str,)), "seeds": None if seeds is None else _seeds(seeds), "functions": functions.versions,
        "settings": {key: getattr(value, "tolist", lambda: value)() for key, value in (settings or {}).items()},
        **{key: None if value is None else float(value) for key, value in numbers.items()},
    }
    server = StudyServer(functions)
    try:
        server.exchange(opening)
    except BaseException:
        server.close()
        raise
    return server


class Study:
    """A study's tables as lists of flat dicts, ready for `pandas.DataFrame`. Each is read when it is first used."""

    def __init__(self, folder: Path) -> None:
        self.folder = os.path.abspath(folder)
        self.runs = self._read("runs")

    @cached_property
    def progress(self) -> list[Row]:
        """A row for each step of each run."""
        return self._read("progress")

    @cached_property
    def calls(self) -> list[Row]:
        """A row for each call, with its inputs and outputs by name."""
        return self._read("calls")

    @cached_property
    def evaluations(self) -> list[Row]:
        """A row for each value of the objective or of a constraint."""
        return self._read("evaluations")

    def _read(self, table: str) -> list[Row]:
        server, rows = StudyServer(), list[Row]()
        try:
            part = server.exchange({"type": "export", "folder": self.folder, "table": table})
            while part["type"] == "rows":
                reals = set(part["reals"])
                for row in part["rows"]:
                    rows.append({key: _real(cell) if key in reals else cell for key, cell in zip(part["columns"], row)})
                part = server.receive()
            return rows
        finally:
            server.close()


def load_study(folder: Path) -> Study:
    """The tables that `robustbo export` prints: `runs`, `progress`, `calls` and `evaluations`."""
    return Study(folder)


def run_study(
    study: Path | None = None, *, out: Path, problems: Problems = (), suite: str | Iterable[str] = (),
    variants: str | Iterable[str] = (), seeds: Seeds | None = None, calls: int | None = None, budget: int | None = None,
    settings: Settings | None = None, simulators: Mapping[str, Function] | None = None, vectorized: bool = False,
    scoring_samples: int | None = None, fresh: bool = False, jobs: int | None = None, cost: float | None = None,
    tolerance: float | None = None,
) -> Study:
    """`robustbo run`, with a function in `simulators` for each external simulator. The same call resumes.

    With `vectorized`, the functions take NumPy arrays. `fresh` makes these variants' runs again, and keeps any others.
    """
    server = open_study(
        {"variants": _listed(variants, (str,)), "fresh": fresh}, study=study, problems=problems, suite=suite, seeds=seeds,
        out=out, simulators=simulators, vectorized=vectorized, settings=settings, calls=calls, budget=budget,
        scoring_samples=scoring_samples, cost=cost, tolerance=tolerance)
    try:
        server.exchange({"type": "run", "jobs": jobs})
    finally:
        server.close()
    return Study(out)


def _listed(items: Any, single: tuple[type, ...]) -> list[Any]:
    return [items] if isinstance(items, single) else list(items)


def _seeds(seeds: Seeds) -> str:
    if isinstance(seeds, (str, int)) or not isinstance(seeds, Iterable):
        return str(seeds)
    return ",".join(f"{seed}-{seed}" for seed in seeds)


def _real(cell: Any) -> Any:
    """JSON has no infinity, and does not tell 2.0 from 2."""
    return None if cell is None else list(map(float, cell)) if isinstance(cell, list) else float(cell)
