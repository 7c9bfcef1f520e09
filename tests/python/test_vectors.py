import dataclasses

from fixture import WithProgram
from robustbo import Optimization, Problem, Simulator, Uncertain, Variable, Vector, optimize

STRIP = Problem(
    design={"x": Variable(0, 10)}, uncertain={"load": Uncertain("normal", mean=5, sd=0.5)},
    simulators={"strip": Simulator(["x", "load"], {"excess": Vector(3, along={"name": "s", "min": 0, "max": 1}), "mass": {}})},
    objective="mass", constraints={"holds": "max(excess) <= 0"}, beta=2, calls=20)


class VectorTests(WithProgram):
    def test_any_sequence_is_a_vector_and_a_wrong_length_fails_its_call(self):
        with Optimization(STRIP, out="run") as run:
            (simulator,) = run.problem.simulators
            self.assertEqual((simulator.outputs, simulator.sizes), (["excess", "mass"], {"excess": 3}))
            for request, excess in zip(run.ask(4), [(1, 2, 3), range(4, 7), [[7, None, 9]], [1, 2]], strict=True):
                run.tell(request, {"excess": excess, "mass": 0.5})
        rows = self.robustbo("export", "run", "calls").splitlines()
        self.assertIn("excess[1],excess[2],excess[3],mass", rows[0])
        expected = [",1,2,3,0.5,", ",4,5,6,0.5,", ",7,failed,9,0.5,", "2 number(s) for 'excess'"]
        for row, cells in zip(rows[1:], expected, strict=True):
            self.assertIn(cells, row)

    def test_an_approximation_takes_its_inputs_and_outputs_from_the_fine_simulator(self):
        def strip(bias):
            return lambda x, load: {"excess": [load - x + bias - drop for drop in (1, 0, 2)], "mass": x}

        simulators = {
            "strip": dataclasses.replace(STRIP.simulators["strip"], cost=10), "rough": Simulator(approximates="strip", cost=1)}
        best = optimize(
            dataclasses.replace(STRIP, simulators=simulators, calls=30), simulators={"strip": strip(0), "rough": strip(-0.5)},
            out="run")
        self.assertEqual((best.verdict, list(best.calls)), ("yes", ["strip", "rough"]))
        self.assertTrue(6 <= best.x["x"] <= 6.05, best)
