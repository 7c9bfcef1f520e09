import dataclasses
import json
import os
import signal
import subprocess
import sys
import threading
import unittest
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from unittest import mock

from fixture import MARGIN, WithProgram, gap
from robustbo import Optimization, RobustBOError, optimize

INTERRUPTED = """
import os, signal, sys, threading, time
import robustbo
from fixture import MARGIN, gap

jobs, started, lock = int(sys.argv[1]), [], threading.Lock()

def slow(x, load):
    with lock:
        started.append(x)
        place = len(started)
    if place == 3:
        os.killpg(0, signal.SIGINT)
    if place >= 3:
        time.sleep(0.3)
    os.write(1, f"{load - x!r}\\n".encode())
    return gap(x, load)

signal.signal(signal.SIGINT, signal.default_int_handler)
robustbo.optimize(MARGIN, simulators={"gap": slow}, out=f"run{jobs}", jobs=jobs)
"""


class OptimizeTests(WithProgram):
    def test_the_answer_is_the_closed_form_and_resumes_without_a_call(self) -> None:
        best = optimize(MARGIN, simulators={"gap": gap}, out="run")
        self.assertEqual(best.verdict, "yes")
        self.assertTrue(6 <= best.x["x"] <= 6.1, best)
        self.assertEqual(best.details, json.loads(self.robustbo("recommend", "run", "--format", "json")))

        never = mock.Mock()
        self.assertEqual(optimize(MARGIN, simulators={"gap": never}, out="run"), best)
        never.assert_not_called()

    def test_a_cap_on_cost_ends_the_run_and_the_answer_says_so(self) -> None:
        problem = dataclasses.replace(MARGIN, tolerance=0.05, cost=9)
        with Optimization(problem, out="run", cost=4, tolerance=0) as optimization:
            self.assertEqual((optimization.problem.cost, optimization.problem.tolerance), (4, 0))
        best = optimize(problem, simulators={"gap": gap}, out="run", cost=5)
        self.assertEqual((best.calls, best.stopped), ({"gap": 5}, "budget"))
        self.assertEqual(best.optimality_gap, best.details["optimality_gap"])

    def test_ask_and_tell_make_the_same_calls_as_a_run_across_processes(self) -> None:
        with Optimization(MARGIN, out="told") as run:
            first = run.ask()[0]
        with Optimization(out="told") as run:
            with self.assertRaisesRegex(ValueError, "keys excess"):
                run.tell(first, {"exces": 1})
            run.tell(first, gap(**first.inputs))
            with self.assertRaisesRegex(RobustBOError, "awaits a result"):
                run.tell(first, 0)
            while requests := run.ask():
                run.tell(requests[0], {"excess": gap(**requests[0].inputs)})
            told = run.calls()
        with Optimization(MARGIN, out="run") as run:
            run.run({"gap": gap})
            self.assertEqual([row | {"seconds": None} for row in run.calls()], told)

    def test_an_exception_is_a_failed_call_with_its_traceback(self) -> None:
        made: list[float] = []

        def brittle(x: float, load: float) -> float:
            made.append(x)
            return gap(x, load) + 0 / (len(made) - 2)

        with Optimization(MARGIN, out="run", calls=8) as run, self.assertLogs("robustbo") as logged:
            run.run({"gap": brittle})
            calls = run.calls()
        [failed] = [row for row in calls if row["status"] == "failed"]
        self.assertRegex(failed["error"], r"(?s)Traceback.*in brittle.*ZeroDivisionError")
        self.assertIn("ZeroDivisionError", logged.output[0])
        self.assertEqual(len(calls), len(made))

    def test_a_function_that_never_works_stops_the_run_and_costs_nothing(self) -> None:
        with self.assertRaisesRegex(RobustBOError, r"(?s)10 times.*KeyError: 'mesh'"), self.assertLogs("robustbo"):
            optimize(MARGIN, simulators={"gap": mock.Mock(side_effect=KeyError("mesh"))}, out="run")
        with Optimization(out="run") as run, self.assertLogs("robustbo"):
            self.assertEqual(run.run({"gap": gap}).verdict, "yes")
            self.assertEqual({row["status"] for row in run.calls()}, {"ok"})

    def test_wrong_functions_are_refused_before_any_call(self) -> None:
        with Optimization(MARGIN, out="run") as run:
            with self.assertRaisesRegex(RobustBOError, r"\['gap'\].*\['fem'\]"):
                run.run({"fem": gap})
            with self.assertRaisesRegex(RobustBOError, "must take x, load by name"):
                run.run({"gap": lambda x, force: 0})
            self.assertEqual(run.calls(), [])

    def test_jobs_overlap_and_the_program_runs_its_own_simulators(self) -> None:
        command = {"inputs": ["x"], "outputs": ["mass"], "command": ["echo", "7"]}
        problem = dataclasses.replace(MARGIN, simulators={**MARGIN.simulators, "own": command}, objective="x+mass", calls=12)
        together, lock = threading.Event(), threading.Lock()

        def meeting(x: float, load: float) -> float:
            if lock.acquire(blocking=False):
                together.wait(30)
                lock.release()
            else:
                together.set()
            return gap(x, load)

        with Optimization(problem, out="run") as run:
            run.run({"gap": meeting}, jobs=3)
            self.assertEqual({row["mass"] for row in run.calls() if row["simulator"] == "own"}, {7})
        self.assertTrue(together.is_set())

    def test_workers_that_outlive_the_optimisation_do_not_hold_it_open(self) -> None:
        with ProcessPoolExecutor(1) as pool:
            run = Optimization(MARGIN, out="run")
            self.assertEqual(pool.submit(gap, 1, 3).result(), 2)
            closing = threading.Thread(target=run.close)
            closing.start()
            closing.join(120)
            self.assertFalse(closing.is_alive())

    @unittest.skipUnless(hasattr(os, "killpg"), "It signals a process group, as a terminal does.")
    def test_ctrl_c_keeps_every_call_that_finished(self) -> None:
        for jobs in (1, 3):
            with self.subTest(jobs=jobs):
                script = f"import sys; sys.path.append({str(Path(__file__).parent)!r})" + INTERRUPTED
                done = subprocess.run([sys.executable, "-c", script, str(jobs)], capture_output=True, start_new_session=True)
                self.assertEqual(done.returncode, -signal.SIGINT, done.stderr)
                finished = sorted(map(float, done.stdout.split()))
                self.assertGreaterEqual(len(finished), 2 if jobs == 1 else 3)
                with Optimization(out=f"run{jobs}") as run:
                    self.assertEqual(sorted(row["excess"] for row in run.calls()), finished)
                    self.assertNotEqual(run.ask(), [])


class InstallTests(unittest.TestCase):
    def test_a_missing_program_says_how_to_install_it(self) -> None:
        for given in ("", "/nowhere/robustbo"):
            with mock.patch.dict(os.environ, ROBUSTBO=given, PATH="", HOME="/nowhere"):
                with self.assertRaisesRegex(RobustBOError, "dotnet tool install"):
                    optimize(MARGIN, out="run")
