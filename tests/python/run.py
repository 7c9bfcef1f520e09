"""Runs the tests of the file that is named, and prints how many passed, failed and were skipped. Finding none is a failure."""

import contextlib
import sys
import unittest
from pathlib import Path


class Counting(unittest.TextTestResult):
    passed = 0

    def addSuccess(self, test: unittest.TestCase) -> None:
        super().addSuccess(test)
        self.passed += 1


file = Path(sys.argv[1])
with contextlib.redirect_stdout(sys.stderr):
    result = unittest.TextTestRunner(resultclass=Counting).run(unittest.defaultTestLoader.discover(str(file.parent), file.name))
assert isinstance(result, Counting)
print(result.passed, len(result.failures) + len(result.errors) + (result.testsRun == 0), len(result.skipped))
