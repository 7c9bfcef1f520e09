"""What a function is given, what it may return, and how its version is told."""

import dataclasses
import functools
import importlib.util
import json
import math
import pickle
import subprocess
import sys
import unittest
from pathlib import Path

from fixture import MARGIN, WithProgram, gap
from robustbo import Optimization, Request, Variable, optimize
from robustbo._code import Code
from robustbo._records import success
from robustbo._whole import Whole, WholeFloat

HAS_PANDAS = importlib.util.find_spec("pandas") is not None
if HAS_PANDAS:
    import numpy as np
    import pandas as pd

COUNTED = dataclasses.replace(MARGIN, design={"x": Variable(2, 12, step=1)}, beta=2.5, calls=10)


@unittest.skipUnless(HAS_PANDAS, "NumPy and pandas are not installed.")
class ReturnTests(unittest.TestCase):
    def read(self, outputs, names=("stress", "sag")):
        return success(Request(0, "fem", {}), dict.fromkeys(names), outputs)["outputs"]

    def test_one_number_in_any_form_is_read(self):
        for form in (np.int64(150), np.float32(150), np.array([[150.0]]), np.complex128(150), 150 + 0j, pd.Series([150])):
            self.assertEqual(self.read({"stress": form, "sag": 2}), {"stress": 150, "sag": 2}, form)
            self.assertEqual(self.read(form, ["stress"]), {"stress": 150}, form)

    def test_a_masked_value_has_failed(self):
        for form in (np.ma.masked, np.ma.array([1.0], mask=[True]), math.nan):
            self.assertEqual(self.read({"stress": form, "sag": 2}), {"stress": None, "sag": 2})

    def test_a_series_is_read_by_its_labels(self):
        series = pd.Series({"sag": 2, "mass": 9, "stress": 150})
        self.assertEqual(self.read(series), {"stress": 150, "sag": 2})
        self.assertEqual(self.read(series, ["stress"]), {"stress": 150})
        with self.assertRaisesRegex(ValueError, "keys stress, sag"):
            self.read(pd.Series([150, 2]))

    def test_a_refusal_names_the_output(self):
        for form in (3 + 400j, np.complex128(3 + 400j), np.complex64(3 + 400j), np.array([3 + 400j]), np.array(3 + 400j)):
            with self.assertRaisesRegex(TypeError, "for 'stress', which is complex"):
                self.read({"stress": form, "sag": 2})
        for form in ((150, 0.5), np.array([150, 160]), "high"):
            with self.assertRaisesRegex((TypeError, ValueError), "for 'stress', which is not one number"):
                self.read({"stress": form, "sag": 2})


class WholeNumberTests(WithProgram):
    def test_a_count_arrives_as_an_int(self):
        def joint(x, load):
            self.assertIsInstance(x, int)
            self.assertIs(type(load), float)
            return load - len(range(x))

        best = optimize(COUNTED, simulators={"gap": joint}, out="run")
        self.assertEqual((best.verdict, json.dumps(best.x), best.details["failed"]), ("yes", '{"x": 7}', 0))
        with Optimization(COUNTED, out="asked") as run:
            self.assertIsInstance(run.ask()[0].inputs["x"], int)

    def test_an_annotation_chooses_the_plain_type(self):
        kinds = set()

        def of_int(x: int, load):
            return kinds.add(("int", type(x))) or gap(x, load)

        def of_float(x: float, load):
            return kinds.add(("float", type(x))) or gap(x, load)

        for function in (of_int, of_float):
            optimize(COUNTED, simulators={"gap": function}, out=function.__name__, calls=3)
        self.assertEqual(kinds, {("int", int), ("float", float)})

    def test_both_kinds_count_and_do_what_a_float_does(self):
        for n in (Whole(4), WholeFloat(4)):
            self.assertEqual((list(range(2 * n - 6)), "abcde"[n], [0] * n), ([0, 1], "e", [0, 0, 0, 0]))
            self.assertEqual((n.is_integer(), (n + 1).is_integer(), n.hex()), (True, True, 4.0.hex()))
            self.assertEqual((f"{n:.3}", f"{n:d}", f"{n:.1f}"), ("4.0", "4", "4.0"))
            self.assertEqual((n / 8, n**-1, n + 0.5, 0.5 * n, pickle.loads(pickle.dumps(n))), (0.5, 0.25, 4.5, 2, 4))
            with self.assertRaises(TypeError):
                range(n**-1)

    @unittest.skipUnless(HAS_PANDAS, "NumPy is not installed.")
    def test_numpy_drops_no_fraction(self):
        def powers(x, load):
            return load - 1 / np.power(x, -1) + (np.arange(3) * x).dtype.kind.index("f")

        def arrays(x, load):
            sizes = np.array([x, x])
            sizes[0] /= 8
            return load - 8 * sizes[0] + np.zeros(x).sum()

        for function in (powers, arrays):
            with Optimization(COUNTED, out=function.__name__, calls=4) as run:
                run.run({"gap": function})
                self.assertEqual([round(row["excess"] - row["load"] + row["x"], 9) for row in run.calls()], [0] * 4)

    @unittest.skipUnless(HAS_PANDAS, "NumPy is not installed.")
    def test_steps_of_float32_reach_their_bound_and_an_older_folder_still_opens(self):
        singles = np.array([0.1, 0.9, 0.1], dtype=np.float32)
        for name, (low, high, step) in {"singles": singles, "widened": singles.tolist()}.items():
            problem = dataclasses.replace(MARGIN, design={"x": Variable(low, high, step=step)})
            with Optimization(problem, out=name) as run:
                self.assertEqual(run.problem.design[0].values, [tenths / 10 for tenths in range(1, 10)])

        Path("older.toml").write_text(
            problem.to_toml().replace("min = 0.1, max = 0.9, step = 0.1", f"min = {low}, max = {high}, step = {step}"))
        Optimization("older.toml", out="older").close()
        with Optimization(problem, out="older") as run:
            self.assertEqual(len(run.problem.design[0].values), 8)


SCRIPT = """
import math
FACTOR, TABLE, made, count = 1.5, {"e": 210.0}, [], 0

def area(t):
    return t * t

class Model:
    def __init__(self):
        self.limit, self.last = 3.0, 0.0

    def __call__(self, t):
        self.last = self.last + t
        return self.scaled(t)

    def scaled(self, t):
        return t / self.limit

model = Model()

def fem(t, load, bias=0.25):
    global count
    count += 1
    made.append(t)
    return FACTOR * load / area(t) + math.sqrt(TABLE["e"]) + model(t) + bias + (t in {"a", "b", "c"})
"""


class VersionTests(WithProgram):
    @staticmethod
    def load(script):
        names = {"__name__": "__main__"}
        exec(script, names)
        return names["fem"]

    def test_an_edit_of_anything_that_it_computes_with_is_seen(self):
        edits = [("", ""), ("load / area", "load * area"), ("1.5", "1.6"), ("t * t", "t * t * t"), ("210.0", "70.0"),
                 ("3.0", "4.0"), ("t / self", "t * self"), ("0.25", "0.5"), ("sqrt", "log")]
        versions = [Code(self.load(SCRIPT.replace(*edit))).version for edit in edits]
        versions += [Code(functools.partial(self.load(SCRIPT), bias=bias)).version for bias in (1, 2)]
        self.assertEqual(len(set(versions) - {None}), len(versions))

    def test_comments_calls_and_another_process_change_nothing(self):
        used = self.load("# A note.\n" + SCRIPT.replace("    global count", '    """Words."""\n\n    global count'))
        used(1.0, 2.0)
        elsewhere = subprocess.check_output(
            [sys.executable, "-c", SCRIPT + "from robustbo._code import Code; print(Code(fem).version)"], text=True)
        self.assertEqual([Code(used).version, elsewhere.strip()], [Code(self.load(SCRIPT)).version] * 2)

    def test_another_function_on_one_folder_is_named_beside_the_verdict(self):
        optimize(MARGIN, simulators={"gap": gap}, out="run", calls=6)
        self.assertEqual(optimize(MARGIN, simulators={"gap": gap}, out="run", calls=7).details["warnings"], [])
        for calls in (7, 8):
            with self.assertLogs("robustbo") as logged:
                best = optimize(MARGIN, simulators={"gap": lambda x, load: 1.01 * load - x}, out="run", calls=calls)
            self.assertIn("another version of 'gap'", logged.output[0])
            self.assertIn("7 call(s) came from another version of 'gap'", " ".join(best.details["warnings"]))
        self.assertIn("7 call(s) came from another version", self.robustbo("recommend", "run", "--format", "json"))
