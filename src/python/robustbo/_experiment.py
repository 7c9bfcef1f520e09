"""A study whose algorithm is a loop of your own, in a script or a notebook."""

import logging
import os
import weakref
from collections.abc import Iterable, Iterator, Mapping

from ._algorithm import OutOfCalls, Run
from ._lines import Message, RobustBOError
from ._optimization import Path, Settings
from ._records import Function
from ._sources import calling_code
from ._study import Problems, Seeds, StudyServer, open_study

_by_folder: "weakref.WeakValueDictionary[str, Experiment]" = weakref.WeakValueDictionary()


class Task(Run):
    """One problem and seed. It is scored and stored when the loop moves on, and its last answer is final.

    In a `with task:` block, running out of calls ends the block and not the experiment.
    """

    def __init__(self, server: StudyServer, opening: Message) -> None:
        super().__init__(opening)
        self.seed = self.problem.seed
        self._server, self._is_open, self._has_answer = server, True, False

    def __repr__(self) -> str:
        return f"Task({self.problem.name!r}, seed={self.seed})"

    def __enter__(self) -> "Task":
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> bool | None:
        return kind is not None and issubclass(kind, OutOfCalls)

    @property
    def calls_left(self) -> int | None:
        """None under a budget, which counts evaluations after the initial design and not calls."""
        return None if self.problem.calls is None else self.problem.calls - self.calls_made

    def fail(self, reason: BaseException | str) -> None:
        """Stores the run as failed, so that it ranks last and is handed out again next time."""
        self._end({"type": "end", "error": reason if isinstance(reason, str) else repr(reason)})

    def _end(self, message: Message) -> None:
        if not (self._is_open and self._server.is_open):
            return
        self._is_open = False
        if (reason := self._server.exchange(message).get("error")) is not None:
            logging.getLogger("robustbo").warning("%s seed %d failed: %s", self.problem.name, self.seed, reason)

    def _tell(self, message: Message) -> None:
        self._exchange(message)
        self._has_answer = True

    def _exchange(self, message: Message) -> Message:
        if not self._is_open:
            raise RobustBOError(f"{self!r} has ended. A task lasts until the loop takes the next one.")
        return self._server.exchange(message)


class Experiment:
    """Hands out the runs of a study that the folder `out` still lacks, and counts and scores them under the name `variant`.

    The runs are identified by the calling code, the modules that it imports and `settings`, or by `version` in place of the
    code. After a change the folder is refused, unless `fresh` makes this variant's runs again. The other arguments are those of
    `run_study`, with `problem` as another name for `problems`.
    """

    def __init__(
        self, study: Path | None = None, *, variant: str, out: Path, problems: Problems = (), problem: Problems = (),
        suite: str | Iterable[str] = (), seeds: Seeds | None = None, calls: int | None = None, budget: int | None = None,
        settings: Settings | None = None, simulators: Mapping[str, Function] | None = None, vectorized: bool = False,
        scoring_samples: int | None = None, version: str | None = None, fresh: bool = False, cost: float | None = None,
        tolerance: float | None = None,
    ) -> None:
        if problem and problems:
            raise TypeError("Give `problem` or `problems`, not both.")

        # A notebook's cell that is run again replaces the experiment that it made before.
        place = os.path.realpath(out)
        if earlier := _by_folder.get(place):
            earlier._server.close()
        self._settings = dict(settings or {})
        self._task: Task | None = None
        self._server: StudyServer = open_study(
            {"variant": variant, "version": version, "code": calling_code() if version is None else None, "fresh": fresh},
            study=study, problems=problem or problems, suite=suite, seeds=seeds, out=out, simulators=simulators,
            vectorized=vectorized, settings=settings, calls=calls, budget=budget, scoring_samples=scoring_samples, cost=cost,
            tolerance=tolerance)
        weakref.finalize(self, self._server.close).atexit = False
        _by_folder[place] = self

    def __enter__(self) -> "Experiment":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, *_: object) -> None:
        if isinstance(error, OutOfCalls):
            logging.getLogger("robustbo").warning("%r ran out of calls. In a `with task:` block, the loop goes on.", self._task)
        if error is None or isinstance(error, OutOfCalls):
            self.close()
        self._server.close()

    def __iter__(self) -> Iterator[Task]:
        """A task that the loop passes over, with no call and no answer, is left for another time."""
        if self._task is not None:
            self._task._end({"type": "drop"})
        for each in self._server.exchange({"type": "tasks"})["tasks"]:
            opening = self._server.exchange({"type": "begin", **each})
            task = self._task = Task(self._server, opening | {"settings": self._settings})
            yield task
            task._end({"type": "end" if task.calls_made or task._has_answer else "drop"})

    def close(self) -> None:
        """Releases the folder. A task that is under way is stored if it has an answer."""
        try:
            if self._task is not None and self._task._has_answer:
                self._task._end({"type": "end"})
        finally:
            self._server.close()
