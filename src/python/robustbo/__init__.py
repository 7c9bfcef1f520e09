"""Design under chance constraints with expensive simulators. The `robustbo` program does the mathematics."""

from ._algorithm import Algorithm, OutOfCalls, StartingPoint, Values
from ._assessment import Assessment, assess
from ._description import Description
from ._experiment import Experiment, Task
from ._lines import RobustBOError
from ._optimization import Optimization, optimize
from ._problem import Constraint, Objective, Problem, Simulator, Uncertain, Variable, Vector
from ._records import Answer, Request
from ._study import Study, load_study, run_study

__all__ = [
    "Algorithm", "Answer", "Assessment", "Constraint", "Description", "Experiment", "Objective", "Optimization", "OutOfCalls",
    "Problem", "Request", "RobustBOError", "Simulator", "StartingPoint", "Study", "Task", "Uncertain", "Values", "Variable",
    "Vector", "assess", "load_study", "optimize", "run_study",
]
