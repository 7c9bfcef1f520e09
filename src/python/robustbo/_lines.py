"""The line protocol's framing: one JSON object a line."""

import json
import math
from typing import IO, Any

PROTOCOL = 1

Message = dict[str, Any]


class RobustBOError(Exception):
    """The `robustbo` program refused something, could not be started, or ended early."""


def write(stream: IO[bytes], message: Message) -> None:
    # Half of a surrogate pair, as in a traceback that names an undecodable file, is not UTF-8.
    stream.write(json.dumps(message, ensure_ascii=False, allow_nan=False).encode(errors="replace") + b"\n")
    stream.flush()


def parse(line: bytes) -> Message:
    try:
        message = json.loads(line)
    except ValueError:
        message = None
    if not isinstance(message, dict) or "type" not in message:
        raise RobustBOError(f"{line[:200]!r} is no message of the line protocol.")
    return message


def finite(value: float) -> float | None:
    """JSON has no NaN, so a value lost to a crash is null."""
    return float(value) if math.isfinite(value) else None


def number(value: float | str | None) -> float:
    return math.nan if value is None else float(value)
