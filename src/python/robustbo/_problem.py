"""A problem as Python objects. Each field is the key of the same name in a problem file."""

import dataclasses
import numbers
import os
import re
import struct
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

Table = Mapping[str, object]


@dataclass(frozen=True)
class Variable:
    """A design variable: between `min` and `max`, one of `values`, or a row of a `table`."""

    min: float | None = None
    max: float | None = None
    step: float | None = None
    values: Sequence[float] | Sequence[str] | None = None
    scale: Literal["log"] | None = None
    start: float | str | None = None
    table: str | os.PathLike[str] | None = None
    sheet: str | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Uncertain:
    """An uncertain input. A parameter that is text is a formula of the design variables."""

    distribution: str | None = None
    _: dataclasses.KW_ONLY
    mean: float | str | None = None
    sd: float | str | None = None
    cov: float | str | None = None
    min: float | str | None = None
    max: float | str | None = None
    mode: float | str | None = None
    shape: float | str | None = None
    scale: float | str | None = None
    a: float | str | None = None
    b: float | str | None = None
    data: str | os.PathLike[str] | None = None
    column: str | None = None
    sheet: str | None = None
    fit: Literal["predictive", "exact"] | None = None
    location: float | str | None = None
    rate: float | str | None = None
    shift: float | str | None = None
    fractile: Mapping[str, float | str] | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Vector:
    """An output with many elements. `along` has the `name`, `min`, `max` and `unit` of a length that they are spaced along."""

    size: int
    along: Table | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Simulator:
    """A simulator that Python evaluates. For one that the tool runs, give a dict of its keys in place of this.

    Where an output is a vector, `outputs` is a dict, as in {"stress": Vector(60), "mass": {}}. One that `approximates`
    another has that one's inputs and outputs.
    """

    inputs: Sequence[str] | None = None
    outputs: Sequence[str] | Mapping[str, Vector | Table] | None = None
    cost: float | None = None
    jobs: int | None = None
    failures: Literal["ignore"] | None = None
    noise: Literal["measurement"] | None = None
    approximates: str | None = None
    external: bool = field(default=True, init=False)


@dataclass(frozen=True)
class Objective:
    """A formula with a unit, or whose quantile, or mean plus some standard deviations, is optimised in place of its mean."""

    formula: str
    quantile: float | None = None
    sds: float | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Constraint:
    """A constraint with a target of its own."""

    formula: str
    alpha: float | None = None
    beta: float | None = None


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A problem of format 2. The tool checks it, and its paths start from the working folder.

    Only one for `assess` may leave out the objective, the design or the targets.
    """

    objective: str | Objective | Table | None = None
    design: Mapping[str, Variable | Table] = field(default_factory=dict)
    uncertain: Mapping[str, Uncertain | Table] = field(default_factory=dict)
    let: Mapping[str, str | float] = field(default_factory=dict)
    simulators: Mapping[str, Simulator | Table] = field(default_factory=dict)
    constraints: Mapping[str, str | Constraint | Table] = field(default_factory=dict)
    correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    name: str = "problem"
    description: str | None = None
    sense: Literal["minimize", "maximize"] | None = None
    alpha: float | None = None
    beta: float | None = None
    calls: int | None = None
    initial: int | None = None
    cost: float | None = None
    tolerance: float | None = None
    optimum: Table | None = None

    def to_toml(self) -> str:
        """The problem file, to which the line numbers of error messages refer."""
        return toml_of(dataclasses.replace(self, design={name: _in_decimals(each) for name, each in self.design.items()}))


def toml_of(problem: Problem) -> str:
    keys: dict[str, Any] = {"format": 2, **vars(problem)}
    keys["correlations"] = [{"between": pair, "rho": rho} for pair, rho in problem.correlations.items()] or None
    keys["simulator"] = keys.pop("simulators")
    sections = {name: keys.pop(name) for name in ("design", "uncertain", "let", "simulator", "constraints")}
    lines = _entries(keys)
    for name, table in sections.items():
        lines += ["", f"[{name}]", *_entries(table)] if table else []
    return "\n".join(lines) + "\n"


def _in_decimals(variable: Variable | Table) -> Variable | Table:
    """Steps of float32's 0.1 would miss its 0.9, so such a variable gets the decimals that its numbers stand for."""
    keys = vars(variable) if isinstance(variable, Variable) else variable
    if not isinstance(keys, Mapping) or keys.get("step") is None:
        return variable
    return {key: _decimal(value) for key, value in keys.items()}


def _decimal(value: object) -> object:
    if not isinstance(value, numbers.Real) or isinstance(value, numbers.Integral) or not abs(float(value)) < 1e38:
        return value
    short = float(f"{float(value):.6g}")
    return short if struct.unpack("f", struct.pack("f", short))[0] == float(value) else value


def _entries(table: Table) -> list[str]:
    return [f"{_key(key)} = {_value(value)}" for key, value in table.items() if value is not None]


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _text(key)


def _text(text: str) -> str:
    return '"' + re.sub(r'["\\\x00-\x1f\x7f-\x9f]', lambda match: f"\\u{ord(match[0]):04X}", text) + '"'


def _value(value: object) -> str:
    if isinstance(value, (str, os.PathLike)):
        return _text(os.fsdecode(value))
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if dataclasses.is_dataclass(value):
        return _value(dataclasses.asdict(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_entries(value)) + " }"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_value, value)) + "]"
    raise TypeError(f"{value!r} cannot be written in a problem file. Give text, a number, a list or a dict.")
