"""Solves any periodic model with delays and pulses, and finds its thresholds. It knows no paper.

Users reach it through `seirs_lib`. The first group of names here is what they get, and the second
is what the papers' models need for the hooks of `Model`.
"""

from seirs_engine.chance.town import Move, Pulse, Stay, Town
from seirs_engine.equations.fitted_incidence import Incidence, fitted_incidence
from seirs_engine.equations.terms import Term
from seirs_engine.errors import SolverError, doubt, number, numbers, plain, positive
from seirs_engine.model import Model, start_of
from seirs_engine.rates.periods import common_period
from seirs_engine.rates.piecewise import Array
from seirs_engine.rates.rates import Cosine, Periodic, Rate, Steps, as_rate, checked_rate, profile, scaled
from seirs_engine.solver.fixed_stages import Stage, in_stages, leaving_times
from seirs_engine.solver.run import Run
from seirs_engine.solver.starts import Always, Arriving, History, checked_state, start_from, state_at
from seirs_engine.solver.system import Start, System, start_at
from seirs_engine.sweeps.sweep import sweep
from seirs_engine.thresholds.branch import Branch
from seirs_engine.thresholds.continuation import follow
from seirs_engine.thresholds.critical_parameter import critical
from seirs_engine.thresholds.cycles import Cycle
from seirs_engine.thresholds.disease_free import FreeSolution, phase
from seirs_engine.thresholds.floquet import periodic_r0
from seirs_engine.thresholds.linear_inflow import periodic_level
from seirs_engine.thresholds.period_map import Coordinates
from seirs_engine.thresholds.time_scales import TimeScales

__all__ = ["Cosine", "Cycle", "Model", "Periodic", "Rate", "Run", "SolverError", "Steps"]
__all__ += ["Branch", "critical", "follow", "periodic_r0", "sweep"]

# For annotations, and to check parameters
__all__ += ["Array", "Incidence", "Term", "as_rate", "checked_rate", "common_period", "fitted_incidence", "profile"]
__all__ += ["doubt", "number", "numbers", "plain", "positive"]
# For the hooks
__all__ += ["Coordinates", "FreeSolution", "Stage", "TimeScales", "in_stages", "periodic_level", "phase"]
__all__ += ["Always", "Arriving", "History", "Start", "System", "checked_state", "start_at", "start_from", "state_at"]
# For runs with whole people
__all__ += ["Move", "Pulse", "Stay", "Town", "leaving_times", "scaled", "start_of"]
