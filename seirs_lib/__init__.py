"""SEIRS epidemic models with periodic or pulse vaccination."""

from .incidence import Saturating
from .models.critical import critical
from .models.model import Model
from .models.periodic_seirs import PeriodicSEIRS
from .models.pulsed_seirs import PulsedSEIRS
from .models.pulsed_sveirs import PulsedSVEIRS
from .models.run import Run
from .numerics.errors import SolverError
from .numerics.sweeps import sweep
from .numerics.thresholds import periodic_r0
from .rates import Cosine, Periodic, Rate, Steps

__version__ = "1.1.0"

__all__ = [
    "Cosine",
    "Model",
    "Periodic",
    "PeriodicSEIRS",
    "PulsedSEIRS",
    "PulsedSVEIRS",
    "Rate",
    "Run",
    "Saturating",
    "SolverError",
    "Steps",
    "critical",
    "periodic_r0",
    "sweep",
]
