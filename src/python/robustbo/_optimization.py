"""An optimisation folder, driven from Python."""

import contextlib
import gc
import operator
import os
import weakref
from collections.abc import Iterable, Mapping

from ._calls import Calls, require_inputs
from ._description import Description, describe
from ._lines import PROTOCOL, Message, RobustBOError
from ._problem import Problem, toml_of
from ._records import Answer, Function, Outputs, Request, Row, argument, crash, success, tradeoff_row
from ._server import Server

Path = str | os.PathLike[str]
Settings = Mapping[str, str | float | bool]

_by_folder: "weakref.WeakValueDictionary[str, Optimization]" = weakref.WeakValueDictionary()


class Optimization:
    """Starts an optimisation in the folder `out`, or resumes the one that is there. Use it in a `with` block.

    `problem` is a file, a registered name or a `Problem`; without it, the folder's own is used.
    The other arguments are the flags of `robustbo optimize`.
    """

    def __init__(
        self, problem: Problem | Path | None = None, *, out: Path, seed: int | None = None, calls: int | None = None,
        variant: str | None = None, settings: Settings | None = None, cost: float | None = None, tolerance: float | None = None,
    ) -> None:
        opening: Message = {
            "type": "open", "protocol": PROTOCOL, "folder": os.fspath(out), "variant": variant, "settings": dict(settings or {}),
            "seed": None if seed is None else operator.index(seed), "calls": None if calls is None else operator.index(calls),
        }
        opening |= {key: float(value) for key, value in (("cost", cost), ("tolerance", tolerance)) if value is not None}
        if isinstance(problem, Problem):
            opening["text"] = problem.to_toml()
        elif problem is not None:
            opening["problem"] = os.fspath(problem)

        # One that was dropped may hold the folder until it is collected.
        place = os.path.realpath(out)
        if place in _by_folder and _by_folder[place]._server.is_open:
            gc.collect()
        self._server: Server = Server()
        weakref.finalize(self, self._server.close).atexit = False
        try:
            self.problem: Description = describe(self._open(opening, problem))
        except BaseException:
            self.close()
            raise
        self._outputs = {each.name: {name: each.sizes.get(name) for name in each.outputs} for each in self.problem.simulators}
        self._whole = [each.name for each in self.problem.design if each.values and all(map(_is_whole, each.values))]
        _by_folder[place] = self

    def __enter__(self) -> "Optimization":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Releases the folder. Everything that was told is already in it."""
        self._server.close()

    def run(self, simulators: Mapping[str, Function] | None = None, *, jobs: int = 1) -> Answer:
        """Makes calls until the optimiser has finished. With several jobs, the functions run on threads."""
        self._check(simulators or {})
        return Answer.of(Calls(self._server, simulators or {}, self._outputs, self._whole, jobs).run(), self._whole)

    def ask(self, count: int = 1) -> list[Request]:
        """The external calls that await a result: `count` or more, if that many can be decided. Empty at the end."""
        requests = self._server.exchange({"type": "ask", "count": count})["requests"]
        return [Request.of(request, self._whole) for request in requests]

    def tell(self, request: Request, outputs: Outputs) -> None:
        """Records a call's outputs, which are on disk when this returns. None or NaN counts as a crash."""
        self._server.exchange(success(request, self._outputs[request.simulator], outputs))

    def fail(self, request: Request, error: BaseException | str) -> None:
        """Records a crash, with its reason or its exception's traceback."""
        self._server.exchange(crash(request, error))

    def recommend(self) -> Answer:
        """The best design that the calls so far allow."""
        return Answer.of(self._server.exchange({"type": "recommend"}), self._whole)

    def calls(self) -> list[Row]:
        """A record for each call, ready for `pandas.DataFrame`."""
        rows: list[Row] = self._server.exchange({"type": "calls"})["rows"]
        return rows

    def tradeoff(self, betas: Iterable[float] = ()) -> list[Row]:
        """A record of the best design at each reliability index of the first target, ready for `pandas.DataFrame`."""
        rows = self._server.exchange({"type": "tradeoff", "betas": [float(beta) for beta in betas]})["rows"]
        return [tradeoff_row(row, {variable.name: variable.rows for variable in self.problem.design}) for row in rows]

    def _open(self, opening: Message, problem: Problem | Path | None) -> Message:
        try:
            return self._server.exchange(opening)
        except RobustBOError:
            # A folder may have begun with the unrounded bounds and steps.
            if isinstance(problem, Problem) and (text := toml_of(problem)) != opening["text"]:
                with contextlib.suppress(RobustBOError):
                    return self._server.exchange(opening | {"text": text})
            raise

    def _check(self, functions: Mapping[str, Function]) -> None:
        """Refuses, before any call, what would make every call crash."""
        external = {simulator.name: simulator.inputs for simulator in self.problem.simulators if simulator.external}
        if functions.keys() != external.keys():
            raise RobustBOError(
                f"The problem's external simulators are {list(external)}, but `simulators` has {list(functions)}. "
                "Give a function for each one that has external = true, and for no other.")
        columns = {f"{variable.name}.{column}" for variable in self.problem.design for column in variable.columns}
        for name, inputs in external.items():
            arguments = [argument(each, columns) for each in inputs]
            if twice := [each for each in arguments if arguments.count(each) > 1]:
                raise RobustBOError(f"Two inputs of '{name}' would both be the argument {twice[0]}. Rename one.")
            require_inputs(name, functions[name], arguments)


def optimize(
    problem: Problem | Path, *, simulators: Mapping[str, Function] | None = None, out: Path, seed: int | None = None,
    calls: int | None = None, jobs: int = 1, variant: str | None = None, settings: Settings | None = None,
    cost: float | None = None, tolerance: float | None = None,
) -> Answer:
    """Optimises a problem, keeping every call in the folder `out`. The same call resumes.

    `simulators` has a function for each external simulator, which takes its inputs by name and returns a dict of its outputs.
    """
    with Optimization(
        problem, out=out, seed=seed, calls=calls, variant=variant, settings=settings, cost=cost, tolerance=tolerance,
    ) as optimization:
        return optimization.run(simulators, jobs=jobs)


def _is_whole(value: float) -> bool:
    return abs(value) < 2**53 and value % 1 == 0
