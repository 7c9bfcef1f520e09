import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from robustbo import Problem, RobustBOError, Simulator, Uncertain, Variable
from robustbo._server import find_program

REPOSITORY = Path(__file__).resolve().parents[2]

# The least x with P(load ≤ x) ≥ Φ(2) is 5 + 2 × 0.5.
MARGIN = Problem(
    design={"x": Variable(0, 10)}, uncertain={"load": Uncertain("normal", mean=5, sd=0.5)},
    simulators={"gap": Simulator(["x", "load"], ["excess"])}, objective="x", constraints={"holds": "excess <= 0"},
    beta=2, calls=20)


def gap(x: float, load: float) -> float:
    return load - x


def manual(language: str, page: str = "python") -> list[str]:
    """The examples of a page under docs."""
    return re.findall(rf"^```{language}\n(.*?)^```$", (REPOSITORY / f"docs/{page}.md").read_text("utf-8"), re.M | re.S)


class WithProgram(unittest.TestCase):
    """Each test starts in a new, empty folder."""

    def setUp(self) -> None:
        try:
            self.program = find_program()
        except RobustBOError as missing:
            self.skipTest(str(missing))
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def robustbo(self, *arguments: str) -> str:
        done = subprocess.run([self.program, *arguments], capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout
