"""Runs the examples of docs/python.md."""

import csv
import importlib.util
import json
import sys
import unittest
from pathlib import Path
from typing import Any

from fixture import WithProgram, manual


class ManualTests(WithProgram):
    @unittest.skipUnless(importlib.util.find_spec("pandas"), "pandas is not installed.")
    def test_the_examples_of_optimising(self) -> None:
        Path("bracket.toml").write_text(manual("toml")[0])
        names: dict[str, Any] = {}
        for example in manual("python")[:-1]:
            exec(example, names)
            self.assertEqual(names["best"].verdict, "yes", example)

        calls, curve = names["calls"], names["curve"]
        self.assertLess((calls.stress - 6 * calls.load / (calls.w * calls.t**2)).abs().max(), 1e-9)
        # At t = 4 the stress binds, and the area is 4w = 4 × 6 (500 + 100 β) / (200 × 16).
        self.assertLess((curve.objective / (0.0075 * (500 + 100 * curve.beta)) - 1).abs().max(), 0.02)
        self.assertLess((curve.w * curve.t - curve.objective).abs().max(), 1e-9)

    def test_a_short_algorithm_gets_the_comparison_page_in_two_commands(self) -> None:
        algorithm = manual("python")[-1]
        self.assertLessEqual(len(algorithm.splitlines()), 30)
        Path("mine.py").write_text(algorithm)
        Path("study.toml").write_text(manual("toml")[-1].replace('"python3"', json.dumps(sys.executable)))
        for command in manual("sh")[-1].splitlines():
            self.robustbo(*command.split()[1:])

        self.assertRegex(Path("comparison/report/index.html").read_text("utf-8"), r"(?s)>auto<.*>mine<")
        runs = csv.DictReader(self.robustbo("export", "comparison", "runs").splitlines())
        self.assertEqual([(run["status"], run["calls"]) for run in runs if run["variant"] == "mine"], [("ok", "20")] * 2)
