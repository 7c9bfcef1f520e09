"""Makes the calls that `robustbo serve` asks for during a run."""

import dataclasses
import inspect
import logging
import threading
from collections.abc import Collection, Mapping

from ._code import Code
from ._interrupts import Interrupts
from ._lines import Message, RobustBOError
from ._records import Function, Request, Sizes, has_crash, result_of
from ._server import Server
from ._whole import Conversion, conversion


class Calls:
    """With one job, calls are made on the caller's thread, where Ctrl-C and debuggers reach them."""

    def __init__(
        self, server: Server, functions: Mapping[str, Function], outputs: Mapping[str, Sizes], whole: Collection[str],
        jobs: int,
    ):
        self._server, self._functions, self._outputs, self._jobs = server, functions, outputs, jobs
        self._whole = whole
        codes = {name: Code(function) for name, function in functions.items()}
        self._versions = {name: code.version for name, code in codes.items()}
        self._conversions = {name: conversions_of(functions[name], code, whole) for name, code in codes.items()}
        self._threads: list[threading.Thread] = []
        self._unsent: dict[int, Message] = {}
        self._interrupts = Interrupts(has_threads=jobs > 1)

    def run(self) -> Message:
        """Returns the answer. After Ctrl-C or a fault, it hands over what was paid for and closes the server."""
        try:
            self._server.send({"type": "run", "jobs": self._jobs, "versions": self._versions})
            while (message := self._server.receive())["type"] != "answer":
                if message["type"] == "request":
                    self._start(Request.of(message, self._whole))
                else:
                    self._server.send(message)
                    del self._unsent[message["id"]]
            return message
        except BaseException:
            self._rescue()
            raise
        finally:
            self._interrupts.close()

    def _start(self, request: Request) -> None:
        conversions = self._conversions[request.simulator]
        request = dataclasses.replace(request, inputs={
            name: value if isinstance(value, str) else conversions.get(name, float)(value)
            for name, value in request.inputs.items()})
        if self._jobs == 1:
            self._call(request)
            return
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(threading.Thread(target=self._call, args=[request], daemon=True))
        self._threads[-1].start()

    def _call(self, request: Request) -> None:
        try:
            self._interrupts.begin_call()
            result = result_of(request, self._outputs[request.simulator], self._functions[request.simulator])
            is_interrupted = self._interrupts.were_heard()
            if not (is_interrupted and self._interrupts.may_have_spoiled_call()):
                self._unsent[request.id] = result
            self._server.post(KeyboardInterrupt() if is_interrupted else result)
        except BaseException as stop:
            self._server.post(stop)

    def _rescue(self) -> None:
        try:
            running = [thread for thread in self._threads if thread.is_alive()]
            if running:
                logging.getLogger("robustbo").warning("Waiting for %d running call(s). Ctrl-C gives them up.", len(running))
            for thread in running:
                thread.join()
        finally:
            # Ctrl-C also ends the programs that a function has started, so a crash now says nothing of the design.
            self._server.close([result for result in list(self._unsent.values()) if not has_crash(result)])


def require_inputs(name: str, function: Function, inputs: Collection[str]) -> None:
    try:
        inspect.signature(function).bind(**dict.fromkeys(inputs))
    except TypeError as error:
        raise RobustBOError(f"The function for '{name}' must take {', '.join(inputs)} by name: {error}.") from None
    except ValueError:
        pass  # A compiled function may have no signature to check.


def conversions_of(function: Function, code: Code, whole: Collection[str]) -> dict[str, Conversion]:
    try:
        parameters = dict(inspect.signature(function).parameters)
    except ValueError:
        parameters = {}
    return {name: conversion(parameters.get(name), code.names) for name in whole}
