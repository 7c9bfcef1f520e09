"""Runs the example of docs/catalogues.md, and simulators that take names."""

import contextlib
import io
from pathlib import Path
from typing import Any

from fixture import WithProgram, manual
from robustbo import Objective, Optimization, Problem, Simulator, Uncertain, Variable, run_study


class CatalogueTests(WithProgram):
    def test_the_example_of_the_manual(self) -> None:
        for name, text in zip(["rods.csv", "steels.csv", "tie.toml"], manual("csv", "catalogues") + manual("toml", "catalogues")):
            Path(name).write_text(text)
        names: dict[str, Any] = {}
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(manual("python", "catalogues")[0], names)

        self.assertEqual(printed.getvalue().splitlines(), ["{'rod': 'M24', 'steel': 'S355'}", "no"])
        self.assertEqual(names["best"].verdict, "yes")

    def test_a_name_that_looks_like_a_number_stays_text(self) -> None:
        Path("bolts.csv").write_text("name,d\n010,10\nNaN,12\n")
        problem = Problem(
            design={"bolt": Variable(table="bolts.csv", start="010"), "finish": Variable(values=["raw", "inf"], start="inf")},
            uncertain={"load": Uncertain("gamma", mean=5, cov=0.1, unit="kN")}, objective=Objective("bolt.d", unit="mm"),
            simulators={"fem": Simulator(["bolt", "bolt.d", "finish", "load"], ["g"])}, constraints={"holds": "g <= 0"}, beta=2)
        with Optimization(problem, out="run") as run:
            first = run.ask()[0].inputs
            self.assertEqual([first[key] for key in ("bolt", "bolt_d", "finish")], ["010", 10, "inf"])
            self.assertEqual((run.problem.design[0].rows, run.problem.units), (["010", "NaN"], {"load": "kN", "objective": "mm"}))

    def test_a_study_scores_a_function_of_names_and_columns(self) -> None:
        Path("rods.csv").write_text("name,area\nthin,0.5\nfair,0.8\nthick,2\n")
        problem = Problem(
            design={"rod": Variable(table="rods.csv")}, uncertain={"load": Uncertain("normal", mean=10, sd=2)}, beta=2, calls=8,
            simulators={"fem": Simulator(["rod.area", "load", "rod"], ["stress"])}, objective="rod.area",
            constraints={"strong": "stress <= 20"}, optimum={"x": ["fair"], "objective": 0.8})
        seen = set()

        def fem(rod_area: float, load: float, rod: str) -> float:
            seen.add((rod, rod_area))
            return load / rod_area

        study = run_study(
            problems=problem, simulators={"fem": fem}, variants=["auto"], seeds=1, out="study", scoring_samples=4096)
        self.assertEqual(seen, {("thin", 0.5), ("fair", 0.8), ("thick", 2)})
        self.assertEqual([(run["status"], run["x"], run["graded_regret"]) for run in study.runs], [("ok", [1], 0)])
