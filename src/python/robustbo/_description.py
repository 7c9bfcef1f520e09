"""The protocol's `problem` message: all that an optimiser may know."""

import dataclasses
from dataclasses import dataclass
from typing import Any, TypeVar

from ._lines import PROTOCOL, Message, RobustBOError, number

T = TypeVar("T")

_NO_OBJECTIVE: Message = {
    "name": "objective", "formula": None, "simulators": [], "uncertain": False, "quantile": None, "sds": None,
}


@dataclass(frozen=True)
class Description:
    """A problem as the tool has read it. The lists are in the order of x, of u, and of the problem file.

    An assessment's may have no objective, which then has no formula and no simulator, and NaN for its target's alpha and beta.
    """

    @dataclass(frozen=True)
    class Variable:
        name: str
        min: float
        max: float
        values: list[float]
        scale: str
        start: float | None
        rows: list[str] = dataclasses.field(default_factory=list)
        columns: dict[str, list[float]] = dataclasses.field(default_factory=dict)

    @dataclass(frozen=True)
    class Uncertain:
        name: str
        law: str
        depends_on_design: bool

    @dataclass(frozen=True)
    class Simulator:
        name: str
        inputs: list[str]
        outputs: list[str]
        derived: dict[str, str]
        cost: float
        external: bool
        sizes: dict[str, int] = dataclasses.field(default_factory=dict)
        approximates: str | None = None

    @dataclass(frozen=True)
    class Function:
        name: str
        formula: str | None
        simulators: list[str]
        uncertain: bool
        quantile: float | None
        sds: float | None

    @dataclass(frozen=True)
    class Target:
        constraints: list[str]
        alpha: float
        beta: float

    name: str
    seed: int
    sense: str
    calls: int | None
    initial: int | None
    budget: int | None
    design: list[Variable]
    uncertain: list[Uncertain]
    correlations: dict[tuple[str, str], float]
    simulators: list[Simulator]
    objective: Function
    constraints: list[Function]
    targets: list[Target]
    cost: float | None = None
    tolerance: float | None = None
    units: dict[str, str] = dataclasses.field(default_factory=dict)


def describe(message: Message) -> Description:
    if message.get("protocol") != PROTOCOL:
        raise RobustBOError(
            f"robustbo speaks protocol {message.get('protocol')}, and this package {PROTOCOL}. Install both from one release.")
    return _build(Description, {"cost": None, "tolerance": None, "units": {}} | message | {
        "design": [_build(Description.Variable, {"rows": [], "columns": {}} | each) for each in message["design"]],
        "uncertain": [_build(Description.Uncertain, each) for each in message["uncertain"]],
        "correlations": {tuple(each["between"]): each["rho"] for each in message["correlations"]},
        "simulators": [_build(Description.Simulator, each) for each in message["simulators"]],
        "objective": _build(Description.Function, message["objective"] or _NO_OBJECTIVE),
        "constraints": [_build(Description.Function, each) for each in message["constraints"]],
        "targets": [
            Description.Target(each["constraints"], number(each["alpha"]), number(each["beta"])) for each in message["targets"]],
    })


def _build(kind: type[T], keys: dict[str, Any]) -> T:
    """A later release may add keys, which are passed over."""
    record: Any = kind
    return kind(**{field.name: keys[field.name] for field in dataclasses.fields(record)})
