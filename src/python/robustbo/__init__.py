"""Design under chance constraints with expensive simulators. The `robustbo` program does the mathematics."""

from ._algorithm import Algorithm, OutOfCalls, Values
from ._assessment import Assessment, assess
from ._description import Description
from ._lines import RobustBOError
from ._optimization import Optimization, optimize
from ._problem import Constraint, Objective, Problem, Simulator, Uncertain, Variable, Vector
from ._records import Answer, Request

__all__ = [
    "Algorithm", "Answer", "Assessment", "Constraint", "Description", "Objective", "Optimization", "OutOfCalls", "Problem",
    "Request", "RobustBOError", "Simulator", "Uncertain", "Values", "Variable", "Vector", "assess", "optimize",
]
