"""Requests, results and answers, as Python sees them."""

import math
import numbers
import traceback
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, SupportsFloat

from ._lines import Message, finite, number
from ._whole import Whole

Output = SupportsFloat | Iterable[SupportsFloat | None]
Outputs = Mapping[str, Output | None] | Output
Sizes = Mapping[str, int | None]  # a simulator's outputs by name: a vector's size, or None for a number
Function = Callable[..., Outputs]
Row = dict[str, Any]


@dataclass(frozen=True)
class Request:
    """One call that the optimiser wants. An input that is a catalogue's row is its name, and section.Iy is section_Iy."""

    id: int
    simulator: str
    inputs: dict[str, Any]

    @staticmethod
    def of(message: Message, whole: Collection[str] = ()) -> "Request":
        inputs, columns = _named(message["inputs"], whole), message.get("columns", ())
        return Request(message["id"], message["simulator"], {argument(name, columns): value for name, value in inputs.items()})


@dataclass(frozen=True)
class Answer:
    """The best design, or the assessed one. `details` holds every key that `robustbo recommend --format json` prints."""

    x: dict[str, Any]
    objective: float
    verdict: Literal["yes", "no", "undecided"] | None
    feasible: bool
    evidence: str | None
    calls: dict[str, int]
    targets: list[Row]
    details: Row = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    stopped: Literal["converged", "budget", "exhausted"] | None = None
    optimality_gap: float | None = None

    @staticmethod
    def of(message: Message, whole: Collection[str] = ()) -> "Answer":
        return Answer(
            _named(message["design"], whole), number(message["objective"]),
            message["verdict"], message["feasible"], message["evidence"], message["calls"], message["targets"],
            {key: value for key, value in message.items() if key != "type"}, message["warnings"],
            message.get("stopped"), None if (gap := message.get("optimality_gap")) is None else number(gap))


def argument(name: str, columns: Collection[str]) -> str:
    """What a function calls an input."""
    return name.replace(".", "_") if name in columns else name


def tradeoff_row(row: Row, design: Mapping[str, Sequence[str]]) -> Row:
    """A column for each design variable, given its rows' names, in place of the list x. An open end of the band is infinite."""
    record = {key: number(value) for key, value in row.items() if key != "x"}
    if row["objective"] is not None:
        record |= {key: end for key, end in (("objective_low", -math.inf), ("objective_high", math.inf)) if row[key] is None}
    x = row["x"] or [None] * len(design)
    values = [rows[int(value)] if rows and value is not None else number(value) for rows, value in zip(design.values(), x)]
    return record | {f"x:{name}" if name in record else name: value for name, value in zip(design, values)}


def success(request: Request, names: Sizes, outputs: Outputs) -> Message:
    # A pandas Series has keys, and is no Mapping.
    given: Any = outputs
    if not (hasattr(given, "keys") and all(name in given.keys() for name in names)):
        if isinstance(given, Mapping) or len(names) != 1:
            raise ValueError(f"'{request.simulator}' gave {given!r}. It must give a dict with the keys {', '.join(names)}.")
        given = dict.fromkeys(names, given)
    values = {name: (_output if size is None else _vector)(request, name, given[name]) for name, size in names.items()}
    for name, value in values.items():
        if isinstance(value, list) and len(value) != names[name]:
            return crash(request, f"it gave {len(value)} number(s) for '{name}', whose size is {names[name]}")
    return {"type": "result", "id": request.id, "outputs": values}


def has_crash(result: Message) -> bool:
    return "error" in result or any(
        value is None or (isinstance(value, list) and None in value) for value in result["outputs"].values())


def crash(request: Request, error: BaseException | str) -> Message:
    reason = error if isinstance(error, str) else "".join(traceback.format_exception(error)).rstrip()
    return {"type": "result", "id": request.id, "error": reason}


def result_of(request: Request, names: Sizes, function: Function) -> Message:
    """Makes the call. Ctrl-C and `sys.exit` are no crashes of the simulator, and pass through."""
    try:
        return success(request, names, function(**request.inputs))
    except Exception as error:
        return crash(request, error)


def _named(values: Mapping[str, float | str | None], whole: Collection[str]) -> dict[str, Any]:
    """`whole` holds the variables that take whole numbers, or the places of rows. Text stands for a row only among those."""
    return {
        name: number(value) if name not in whole or value is None else value if isinstance(value, str) else Whole(value)
        for name, value in values.items()}


def _vector(request: Request, name: str, given: Any) -> list[float | None] | None:
    """A row or a column of a matrix will do."""
    if given is None:
        return None
    values = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(values, Iterable) or isinstance(values, (str, bytes, Mapping, set, frozenset)):
        raise TypeError(f"'{request.simulator}' gave {given!r} for '{name}', which is a vector. Give a list or an array.")
    elements = list(values)
    if len(elements) == 1 and isinstance(elements[0], list):
        elements = elements[0]
    return [_output(request, f"{name}[{place}]", element) for place, element in enumerate(elements, 1)]


def _output(request: Request, name: str, given: Any) -> float | None:
    """None for an output with no value. `float` alone would drop the imaginary part of NumPy's complex numbers."""
    value = given.tolist() if hasattr(given, "tolist") else given
    while isinstance(value, list) and len(value) == 1:
        value = value[0]
    gave = f"'{request.simulator}' gave {given!r} for '{name}'"
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        if value.imag != 0:
            raise TypeError(f"{gave}, which is complex. Give its abs(), or its real or its imaginary part.")
        value = value.real
    try:
        return None if value is None else finite(float(value))
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{gave}, which is not one number. Give the value alone, or None if it crashed.") from None
