"""What a function is made of: its code, the user's code that it calls, and the numbers that it reads from outside."""

import contextlib
import dis
import functools
import hashlib
import inspect
import numbers
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, MethodType, ModuleType

_STANDARD_LIBRARY = sysconfig.get_path("stdlib")
_WRITES = ("STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR")


class Code:
    """It reads the bytecode, which is what runs: a source file may have been edited since, and a prompt has none.

    Text, lists and whatever the code itself assigns are left out, since paths, logs and counters change in every run.
    """

    def __init__(self, function: object) -> None:
        self.names: set[str] = set()
        self._parts: list[tuple[str, str]] = []
        self._written: set[str] = set()
        self._seen: dict[tuple[int, int, frozenset[str]], object] = {}
        # Any object at all may turn up among a function's globals, and none may keep it from running.
        try:
            self._follow(function, "", frozenset(["__call__"]))
        except Exception:
            self._parts, self.names = [], set()

    @property
    def version(self) -> str | None:
        """The same while it computes the same; None for a function whose code is not Python's or not the user's."""
        kept = [text for name, text in self._parts if name not in self._written]
        return hashlib.sha256("\n".join(kept).encode(errors="replace")).hexdigest()[:16] if self.names else None

    def _follow(self, value: object, name: str, wanted: frozenset[str]) -> None:
        """`name` is the one that led to the value, and `wanted` holds the attributes and keys that the code may read of it."""
        if isinstance(value, numbers.Number):
            self._parts.append((name, str(value)))
        elif isinstance(value, tuple):
            for item in value:
                self._follow(item, name, wanted)
        elif isinstance(value, MethodType):
            self._function(value.__func__, value.__self__)
        elif isinstance(value, FunctionType):
            self._function(value, None)
        elif isinstance(value, functools.partial):
            self._follow((value.func, *value.args, *value.keywords.values()), name, wanted)
        elif isinstance(value, dict):
            for key in sorted(wanted) if "STORE_SUBSCR" not in wanted and self._is_new(value, None, wanted) else ():
                self._follow(dict.get(value, key), name, wanted)
        elif value is not None and self._is_new(value, None, wanted):
            self._attributes(value, wanted)

    def _attributes(self, value: object, wanted: frozenset[str]) -> None:
        home = value if isinstance(value, ModuleType) else sys.modules.get(
            (value if isinstance(value, type) else type(value)).__module__)
        is_own = home is not None and (home.__name__ == "__main__" or is_own_file(getattr(home, "__file__", None)))
        for name in sorted(wanted | {"__init__", "__call__"} if isinstance(value, type) else wanted) if is_own else ():
            found = inspect.getattr_static(value, name, None)
            found = found.fget if isinstance(found, property) else found
            found = found.__func__ if isinstance(found, (staticmethod, classmethod)) else found
            if isinstance(found, FunctionType) and not isinstance(value, ModuleType):
                self._function(found, value)
            else:
                self._follow(found, name, wanted)
        self._follow(inspect.getattr_static(value, "__wrapped__", None), "", wanted)

    def _function(self, function: object, owner: object) -> None:
        if not isinstance(function, FunctionType) or not self._is_new(function, owner, frozenset()):
            return
        if not is_own_file(function.__code__.co_filename):
            self._follow(getattr(function, "__wrapped__", None), "", frozenset())
            return

        steps = list(_instructions(function.__code__))
        wanted = frozenset(word for step in steps for word in (step.opname, step.argval) if isinstance(word, str))
        self.names |= wanted
        self._written |= {step.argval for step in steps if step.opname in _WRITES}
        self._parts += [("", f"{step.opname} {_constant(step.argval)}") for step in steps]
        outside: dict[str, object] = {
            step.argval: function.__globals__.get(step.argval) for step in steps if step.opname == "LOAD_GLOBAL"}
        for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
            with contextlib.suppress(ValueError):
                outside[name] = cell.cell_contents
        defaults: Mapping[str, object] = function.__kwdefaults__ or {}
        for name, value in [*outside.items(), ("", (owner, function.__defaults__, *defaults.values()))]:
            self._follow(value, name, wanted | {"__call__"})

    def _is_new(self, value: object, owner: object, wanted: frozenset[str]) -> bool:
        key = (id(value), id(owner), wanted)
        is_new = key not in self._seen
        self._seen[key] = value
        return is_new


def is_own_file(path: str | None) -> bool:
    return path is not None and not path.startswith((_STANDARD_LIBRARY, "<frozen")) and "-packages" not in path


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for step in dis.get_instructions(code):
        yield step
        if isinstance(step.argval, CodeType):
            yield from _instructions(step.argval)


def _constant(value: object) -> str:
    """A code object prints its address, and a set has another order in each process."""
    return "" if isinstance(value, CodeType) else repr(sorted(map(repr, value)) if isinstance(value, frozenset) else value)
