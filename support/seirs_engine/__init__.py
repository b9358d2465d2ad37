"""Solves any periodic model with delays and pulses, and finds its thresholds. It knows no paper.

Users reach it through `seirs_lib`. The first group of names here is what they get, and the rest is what the
papers' models use besides.
"""

from seirs_engine.chance.town import Move, Pulse, Stay, Town
from seirs_engine.continuation import follow
from seirs_engine.critical_parameter import critical
from seirs_engine.cycles.branch import Branch
from seirs_engine.cycles.orbits import Cycle
from seirs_engine.equations.fitted_incidence import Incidence, fitted_incidence
from seirs_engine.equations.recording import arguments
from seirs_engine.equations.terms import Term
from seirs_engine.errors import SolverError, caution, number, numbers, plain, positive
from seirs_engine.model import Model, analysis
from seirs_engine.rates.periods import common_period
from seirs_engine.rates.piecewise import Array
from seirs_engine.rates.rates import Cosine, Periodic, Rate, Steps, as_rate, checked_rate, profile, scaled
from seirs_engine.solver.carrying_on import start_of
from seirs_engine.solver.fixed_stages import Stage, in_stages, leaving_times
from seirs_engine.solver.run import Run
from seirs_engine.solver.starts import Always, Arriving, History, Start, checked_state, start_from, state_at
from seirs_engine.sweeps.sweep import sweep
from seirs_engine.thresholds.floquet import periodic_r0

__all__ = ["Always", "Arriving", "Branch", "Cosine", "Cycle", "Model", "Periodic", "Rate", "Run", "SolverError"]
__all__ += ["Stage", "Steps", "critical", "follow", "periodic_r0", "sweep"]

# For annotations, and to check parameters
__all__ += ["Array", "Incidence", "Term", "as_rate", "checked_rate", "common_period", "fitted_incidence", "profile"]
__all__ += ["caution", "number", "numbers", "plain", "positive"]
# To check a start
__all__ += ["History", "Start", "analysis", "arguments", "checked_state", "in_stages", "start_from", "state_at"]
# For runs with whole people
__all__ += ["Move", "Pulse", "Stay", "Town", "leaving_times", "scaled", "start_of"]
