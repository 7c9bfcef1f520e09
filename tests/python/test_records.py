import math
import unittest

from robustbo._records import tradeoff_row


class TradeoffRowTests(unittest.TestCase):
    def test_an_open_end_is_infinite_and_a_level_out_of_reach_has_no_band(self) -> None:
        unsure = tradeoff_row({"x": [0.5], "objective": 2.0, "objective_low": 1.0, "objective_high": None}, {"w": []})
        self.assertEqual(unsure, {"w": 0.5, "objective": 2.0, "objective_low": 1.0, "objective_high": math.inf})
        beyond = tradeoff_row({"x": None, "objective": None, "objective_low": None, "objective_high": None}, {"w": []})
        self.assertEqual([math.isnan(value) for value in beyond.values()], [True] * 4)
