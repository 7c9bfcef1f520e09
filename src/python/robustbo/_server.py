"""The `robustbo serve` process."""

import contextlib
import logging
import os
import queue
import shutil
import subprocess
import threading
import weakref
from collections.abc import Iterable
from typing import IO

from . import _lines
from ._lines import Message, RobustBOError

HOW_TO_INSTALL = """Install it with the .NET 10 SDK, from a checkout of RobustBO:
    dotnet pack --output artifacts
    dotnet tool install --global --source artifacts RobustBO.Cli
Then put it on the PATH, or set the environment variable ROBUSTBO to its path."""


def find_program() -> str:
    given = os.environ.get("ROBUSTBO")
    found = shutil.which(given) if given else (
        shutil.which("robustbo") or shutil.which("robustbo", path=os.path.expanduser("~/.dotnet/tools")))
    if found is None:
        cause = f"ROBUSTBO is {given!r}, which is no program" if given else "The robustbo program was not found"
        raise RobustBOError(f"{cause}. {HOW_TO_INSTALL}")
    return found


_inputs: weakref.WeakSet[IO[bytes]] = weakref.WeakSet()


def _disown_inputs() -> None:
    """A forked worker that kept a server's input open would keep that server from ever stopping."""
    with open(os.devnull, "wb") as nowhere:
        for stream in _inputs:
            if not stream.closed:
                os.dup2(nowhere.fileno(), stream.fileno())


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_inputs)


class Server:
    """Its messages arrive through a queue, so Ctrl-C never cuts a line in two, and it never waits for Python to read."""

    def __init__(self, *flags: str) -> None:
        # It must not hear the terminal's Ctrl-C: it stops when its input ends, with every result recorded.
        apart = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
        self._process = subprocess.Popen(
            [find_program(), "serve", *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            start_new_session=True, creationflags=apart)
        assert self._process.stdin is not None
        self._input = self._process.stdin
        _inputs.add(self._input)
        self._inbox: queue.Queue[bytes | Message | BaseException] = queue.Queue()
        threading.Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    @property
    def is_open(self) -> bool:
        return not self._input.closed

    def send(self, message: Message) -> None:
        if self._input.closed:
            raise RobustBOError("This optimisation or experiment is closed. Open its folder again to go on.")
        # If the program has ended, the next message to be received says why.
        with contextlib.suppress(BrokenPipeError):
            _lines.write(self._input, message)

    def post(self, event: Message | BaseException) -> None:
        """Lets another thread have `receive` return a message, or raise."""
        self._inbox.put(event)

    def receive(self) -> Message:
        while True:
            event = self._inbox.get()
            if isinstance(event, BaseException):
                raise event
            if event == b"":
                self.close()
                raise RobustBOError(f"robustbo ended with code {self._process.returncode}. The same call goes on from there.")
            message = _lines.parse(event) if isinstance(event, bytes) else event
            if message["type"] == "error":
                raise RobustBOError(message["message"])
            if message["type"] != "warning":
                return message
            logging.getLogger("robustbo").warning("%s", message["message"])

    def exchange(self, message: Message) -> Message:
        try:
            self.send(message)
            return self.receive()
        except KeyboardInterrupt:
            # The reply is still to come, and would be taken for the next one.
            self.close()
            raise

    def close(self, last: Iterable[Message] = ()) -> None:
        """Ends the program, once it has dealt with these last messages."""
        if self._input.closed:
            return
        for message in last:
            self.send(message)
        with contextlib.suppress(BrokenPipeError):
            self._input.close()
        self._process.wait()

    def _listen(self, output: IO[bytes]) -> None:
        with output:
            for line in output:
                self._inbox.put(line)
        self._inbox.put(b"")
