"""Experiments, functions as a study's problems, and scripts as its variants."""

import dataclasses
import importlib.util
import json
import math
import subprocess
import sys
import unittest
from pathlib import Path
from typing import Any

from fixture import MARGIN, WithProgram, gap, manual

import robustbo

# Half of the loads are above 5, so x = 5 is the least design that holds with probability one half.
SOLVED = dataclasses.replace(MARGIN, name="margin", calls=6, beta=None, alpha=0.5, optimum={"x": [5], "objective": 5, "price": 1})
KNOWN = dataclasses.replace(SOLVED, simulators={"gap": {"inputs": ["x", "load"], "formulas": {"excess": "load - x"}}})

LOOP = """
import helper, robustbo
with robustbo.Experiment(problems="margin.toml", variant="mine", seeds=%d, out="out") as experiment:
    for task in experiment:
        task.evaluate([1], [5])
        task.answer([helper.X])
        print(task.seed)
"""

SCRIPT = """
import importlib, helper, robustbo
class Mine(robustbo.Algorithm):
    def optimize(self):
        importlib.import_module("hid" + "den")
        self.evaluate(*self.initial_design[0])
        self.answer([helper.X + self.settings["extra"]], feasible=True, verdict="yes", confidence=0.9)
Mine.main()
"""


class StudyTests(WithProgram):
    def test_a_loop_is_counted_scored_and_resumed_beside_auto_on_a_function(self) -> None:
        study = {"problems": SOLVED, "simulators": {"gap": gap}, "seeds": 3, "out": "out", "scoring_samples": 4096}
        robustbo.run_study(variants="auto", **study | {"seeds": 1})
        seen = []

        def loop(stop: int | None) -> None:
            with robustbo.Experiment(variant="mine", **study) as experiment:
                for task in experiment:
                    seen.append(task.seed)
                    with task:
                        for x, u in task.initial_design * 10:
                            self.assertEqual(task.evaluate(x, u)["holds"], u[0] - x[0])
                    with self.assertRaisesRegex(robustbo.RobustBOError, "'x' cannot be 11"):
                        task.answer([11])
                    task.answer([4 if task.seed == 3 else 5.5], verdict="yes")
                    if task.seed == stop:
                        raise ZeroDivisionError

        self.assertRaises(ZeroDivisionError, loop, stop=2)
        loop(stop=None)

        self.assertEqual(seen, [1, 2, 2, 3])
        tables = robustbo.load_study("out")
        mine = [run for run in tables.runs if run["variant"] == "mine"]
        self.assertEqual(
            [(run["calls"], run["verdict"], run["regret"]) for run in mine], [(6, "yes", 0.5)] * 2 + [(6, "yes", -1)])
        self.assertAlmostEqual(mine[0]["reliability"], 0.8413, delta=0.005)
        self.assertEqual(mine[2]["best_regret"], math.inf)
        ours, theirs = ([(call["x"], call["load"]) for call in tables.calls if (call["variant"], call["seed"]) == (name, 1)]
                        for name in ("auto", "mine"))
        opening = sum(call["variant"] == "auto" and call["step"] == 0 for call in tables.calls)
        self.assertGreater(opening, 1)
        self.assertEqual(ours[:opening], theirs[:opening])

    @unittest.skipUnless(importlib.util.find_spec("pandas"), "pandas is not installed.")
    def test_the_examples_of_the_manual(self) -> None:
        names: dict[str, Any] = {}
        for example in manual("python", "experiments"):
            exec(example, names)

        self.assertEqual(list(names["runs"].status), ["ok", "ok"])
        self.assertLess(names["study"].runs[0]["graded_regret"], 0.05)

    def test_a_budget_ends_a_task_and_leaves_it_its_last_answer(self) -> None:
        with robustbo.Experiment(problems="analytic-2d", variant="mine", seeds=3, budget=4, out="out") as experiment:
            for task in experiment:
                if task.seed == 1:
                    with task:
                        for x, u in task.initial_design_of("MMCS") * 3:
                            task.evaluate(x, u)
                    task.answer([30])
                elif task.seed == 2:
                    with self.assertLogs("robustbo"):
                        task.fail("no luck")

        first, second = robustbo.load_study("out").runs
        self.assertEqual((first["x"], first["constraint_evaluations"], first["verdict"]), ([30], 4, "undecided"))
        self.assertEqual((second["status"], "no luck" in second["error"]), ("failed", True))

    def test_an_edit_to_a_loop_or_its_module_is_refused_and_more_seeds_are_not(self) -> None:
        def run(script: str, x: int) -> subprocess.CompletedProcess[str]:
            Path("loop.py").write_text(script)
            Path("helper.py").write_text(f"X = {x}")
            return subprocess.run([sys.executable, "-B", "loop.py"], capture_output=True, text=True)

        Path("margin.toml").write_text(KNOWN.to_toml())
        self.assertEqual(run(LOOP % 1, x=6).stdout, "1\n")
        self.assertEqual(run(LOOP % 2 + "# Then the analysis.\nprint('done')", x=6).stdout, "2\ndone\n")
        self.assertIn("it ran 'mine' with version", run(LOOP % 3, x=7).stderr)
        self.assertIn("it ran 'mine' with version", run(LOOP.replace("[1]", "[2]") % 3, x=6).stderr)
        self.assertEqual(run(LOOP.replace("out=", "fresh=True, out=") % 1, x=7).stdout, "1\n")

    def test_a_script_gives_a_verdict_takes_settings_and_is_known_by_its_modules(self) -> None:
        for name, text in {"margin.toml": KNOWN.to_toml(), "mine.py": SCRIPT, "helper.py": "X = 5", "hidden.py": ""}.items():
            Path(name).write_text(text)
        Path("study.toml").write_text(
            f'problems = ["margin.toml"]\nvariants = ["mine"]\nseeds = 1\n'
            f'variant.mine = {{ command = [{json.dumps(sys.executable)}, "-B", "mine.py"], settings.extra = 0 }}')
        command = [self.program, "run", "study.toml", "--out", "out", "--set", "extra=1"]

        said = subprocess.run(command, capture_output=True, text=True).stderr
        warnings = [line for line in said.splitlines() if "warning" in line]
        self.assertEqual(len(warnings), 1, warnings)
        self.assertIn("hidden.py, and an edit to that would go unnoticed", warnings[0])
        [run] = robustbo.load_study("out").runs
        self.assertEqual((run["x"], run["verdict"], run["confidence"]), ([6], "yes", 0.9))

        Path("helper.py").write_text("X = 4")
        self.assertIn("it ran 'mine' with module helper", subprocess.run(command, capture_output=True, text=True).stderr)

    def test_a_function_that_raises_fails_only_those_draws_and_an_edit_to_it_is_refused(self) -> None:
        def fragile(x: float, load: float) -> float:
            return load - x + 0 * math.sqrt(load - 4.5)

        study = {"problems": SOLVED, "variant": "mine", "seeds": 1, "out": "out", "scoring_samples": 4096}
        with robustbo.Experiment(simulators={"gap": fragile}, **study) as experiment:
            for task in experiment:
                self.assertTrue(math.isnan(task.call("gap", [5], [4])["excess"]))
                task.answer([5.5])

        tables = robustbo.load_study("out")
        self.assertIn("ValueError", tables.calls[0]["error"])
        self.assertAlmostEqual(tables.runs[0]["reliability"], 0.6827, delta=0.005)
        with self.assertRaisesRegex(robustbo.RobustBOError, "another definition of 'margin'"):
            robustbo.Experiment(simulators={"gap": lambda x, load: 1.01 * load - x}, **study)
