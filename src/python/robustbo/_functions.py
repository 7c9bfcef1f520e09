"""Python functions as the simulators of a study, which asks for their values in batches."""

import base64
import functools
import importlib
import logging
import time
from array import array
from collections.abc import Mapping
from typing import Any

from ._calls import conversions_of, require_inputs
from ._code import Code
from ._lines import Message, number
from ._records import Function, Request, Sizes, argument, crash, success

# Scoring makes millions of calls, which at this many seconds each take hours.
_SLOW_CALL = 1e-3


class Functions:
    def __init__(self, functions: Mapping[str, Function], vectorized: bool, is_scored: bool) -> None:
        self._functions, self._vectorized = dict(functions), vectorized
        self._codes = {name: Code(function) for name, function in functions.items()}
        self._seconds: dict[str, list[float]] = {name: [] for name in functions if is_scored and not vectorized}

    @property
    def versions(self) -> dict[str, str]:
        return {name: code.version or "unknown" for name, code in self._codes.items()}

    def evaluate(self, batch: Message) -> Message:
        """The reply to the protocol's `evaluate`."""
        name, inputs, count = batch["simulator"], [argument(key, batch["columns"]) for key in batch["inputs"]], batch["count"]
        function, shared = self._functions[name], len(batch["shared"])
        require_inputs(name, function, inputs)
        conversions = conversions_of(function, self._codes[name], batch["whole"])
        fixed = {key: conversions.get(key, float)(value) for key, value in zip(inputs, batch["shared"])}
        numbers, varying = array("d", base64.b64decode(batch["rows"])), inputs[shared:]
        columns = {key: numbers[index::len(varying)] for index, key in enumerate(varying) if key not in batch["names"]}
        bound = functools.partial(function, **fixed | batch["names"])

        start, error = time.perf_counter(), None
        values = _all_at_once(bound, columns, batch["outputs"], count) if self._vectorized else None
        if values is None:
            wrap = importlib.import_module("numpy").atleast_1d if self._vectorized else None
            given = {key: map(wrap or conversions.get(key, float), column) for key, column in columns.items()}
            values, error = _one_by_one(bound, name, given, batch["outputs"], count)
        self._warn_if_slow(name, (time.perf_counter() - start) / count)
        return {"type": "values", "rows": base64.b64encode(values).decode(), "error": error}

    def _warn_if_slow(self, name: str, seconds: float) -> None:
        """By the quickest of the first three batches, since the very first may import or compile."""
        if name not in self._seconds:
            return
        self._seconds[name].append(seconds)
        if len(self._seconds[name]) == 3 and (least := min(self._seconds.pop(name))) > _SLOW_CALL:
            logging.getLogger("robustbo").warning(
                "'%s' takes %.2g s a call, and scoring makes millions. Give scoring_samples=0, or vectorized=True.", name, least)


def _one_by_one(
    function: Function, name: str, columns: Mapping[str, Any], outputs: Sizes, count: int,
) -> tuple[bytes, str | None]:
    """The outputs row by row, NaN where they failed, and the first reason why a row did."""
    values, reason, keys, request = array("d"), None, list(columns), Request(0, name, {})
    width = sum(size or 1 for size in outputs.values())
    for row in zip(*columns.values()) if columns else [()] * count:
        try:
            given: Any = function(**dict(zip(keys, row)))
            plain: list[Any] = list(map(given.get, outputs)) if type(given) is dict else [given]
            # Plain floats need none of the checks, which would take longer than most functions.
            if len(plain) == width and all(map(float.__instancecheck__, plain)):
                values.extend(plain)
                continue
            result = success(request, outputs, given)
        except Exception as error:
            result = {"error": reason} if reason else crash(request, error)
        reason = reason or result.get("error")
        for output, size in outputs.items():
            value = result.get("outputs", {}).get(output)
            values.extend(map(number, value if isinstance(value, list) else [value] * (size or 1)))
    return values.tobytes(), reason


def _all_at_once(function: Function, columns: Mapping[str, Any], outputs: Sizes, count: int) -> bytes | None:
    """None if the call raises. Its rows are then tried singly, so that only those at fault fail."""
    numpy = importlib.import_module("numpy")
    try:
        given: Any = function(**{key: numpy.array(column) for key, column in columns.items()})
        named = given if hasattr(given, "keys") else dict.fromkeys(outputs, given) if len(outputs) == 1 else {}
        table = numpy.column_stack(
            [numpy.broadcast_to(named[output], count if size is None else (count, size)) for output, size in outputs.items()])
        return bytes(table.astype(float, casting="same_kind").tobytes())
    except Exception:
        return None
