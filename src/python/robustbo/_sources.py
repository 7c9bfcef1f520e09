"""The user's own code behind a study's runs, so that runs from before and after an edit are not mixed."""

import ast
import inspect
import linecache
import os
import sys
from collections.abc import Iterator
from types import FrameType, ModuleType

from ._code import Code, is_own_file
from ._lines import Message

_PACKAGE = os.path.dirname(os.path.realpath(__file__))


def own_module_files() -> set[str]:
    """Of the modules that are loaded, those that are neither Python's nor installed."""
    return {path for module in list(sys.modules.values()) if (path := _file_of(module))}


def calling_code() -> Message:
    """The protocol's `code`: each script or notebook cell that led here, and the folders in which to find its imports."""
    frames = {frame.f_code.co_filename: frame for frame in _own_frames()}
    loaded = [path for name, module in list(sys.modules.items()) if "." not in name and (path := _file_of(module))]
    homes = [os.path.dirname(path.removesuffix(os.sep + "__init__.py")) for path in loaded]
    folders = [os.path.realpath(folder) for folder in [*sys.path, *homes] if isinstance(folder, str)]
    return {
        "sources": [{"text": _text(frame), "folder": os.path.dirname(os.path.realpath(name))} for name, frame in frames.items()],
        "files": [os.path.realpath(name) for name in frames],
        "path": [folder for folder in dict.fromkeys(folders) if is_own_file(folder)],
    }


def _file_of(module: object) -> str | None:
    path = vars(module).get("__file__") if type(module) is ModuleType else None
    is_own = isinstance(path, str) and os.path.isfile(path) and _is_users(path)
    return os.path.realpath(str(path)) if is_own else None


def _is_users(path: str) -> bool:
    return is_own_file(path) and os.path.dirname(os.path.realpath(path)) != _PACKAGE


def _own_frames() -> Iterator[FrameType]:
    """From the innermost up to the script or the cell, or to the test runner that called them."""
    frame = inspect.currentframe()
    while frame is not None and not _is_users(frame.f_code.co_filename):
        frame = frame.f_back
    while frame is not None and _is_users(frame.f_code.co_filename):
        yield frame
        frame = frame.f_back


def _text(frame: FrameType) -> str:
    """Its code without comments, layout, the experiment's own arguments, or the analysis that follows the experiment."""
    try:
        tree = ast.parse("".join(linecache.getlines(frame.f_code.co_filename)))
    except SyntaxError:
        tree = ast.parse("")
    if frame.f_code.co_name == "<module>":
        tree.body = _needed(tree.body, frame.f_lineno)
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == "Experiment":
            node.args, node.keywords = [], []
    names = _names(tree) if tree.body else set(frame.f_code.co_names)
    return "\n".join([ast.unparse(tree), *([] if "__file__" in frame.f_globals else _from_other_cells(frame, names))])


def _needed(statements: list[ast.stmt], line: int) -> list[ast.stmt]:
    """Those up to the one that is running. If that gives the experiment a name, up to the last that uses the name."""
    done = [statement for statement in statements if statement.lineno <= line]
    bound = _names(done[-1], ast.Store) if done and isinstance(done[-1], (ast.Assign, ast.AnnAssign)) else set()
    return statements[:max([len(done), *(index + 1 for index, each in enumerate(statements) if _names(each) & bound)])]


def _names(tree: ast.AST, use: type = ast.Load) -> set[str]:
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, use)}


def _from_other_cells(frame: FrameType, names: set[str]) -> Iterator[str]:
    """A notebook has no file, so the functions and classes that a cell uses stand for the cells that defined them."""
    pending, seen = sorted(names), set(names)
    while pending:
        value = frame.f_globals.get(pending.pop())
        if isinstance(value, ModuleType):
            yield from [f"import {value.__name__}"] if _file_of(value) else []
        elif (inspect.isfunction(value) or inspect.isclass(value)) and _file_of(sys.modules.get(value.__module__)):
            yield f"import {value.__module__}"
        elif (inspect.isfunction(value) or inspect.isclass(value)) and value.__module__ == "__main__":
            for function in filter(inspect.isfunction, vars(value).values() if inspect.isclass(value) else [value]):
                code = Code(function)
                yield from [f"# {function.__qualname__} {code.version}"] if code.version else []
                pending += sorted(code.names - seen)
                seen |= code.names
