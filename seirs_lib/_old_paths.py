"""Pickles of models from earlier releases name these modules. Each stands for the one that holds its classes now."""

import sys
from types import ModuleType

from seirs_engine.equations.fitted_incidence import FittedIncidence
from seirs_engine.rates import piecewise, rates
from seirs_engine.thresholds import linear_system
from seirs_lib.models.incidence import Saturating

_incidence = ModuleType("seirs_lib.incidence")
vars(_incidence).update(Saturating=Saturating, FittedIncidence=FittedIncidence)

sys.modules["seirs_lib.incidence"] = _incidence
sys.modules["seirs_lib.rates"] = rates
sys.modules["seirs_lib.numerics"] = piecewise  # a pickle imports the package before its module
sys.modules["seirs_lib.numerics.piecewise"] = piecewise
sys.modules["seirs_lib.numerics.thresholds"] = linear_system
