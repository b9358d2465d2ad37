"""SEIRS epidemic models with periodic or pulse vaccination.

This package holds the five papers: their models, formulas and proofs, and the checks on them.
The general solver is `seirs_engine`, and the `seirs` command is `seirs_tools`.
"""

from seirs_engine import (
    Always,
    Arriving,
    Branch,
    Cosine,
    Cycle,
    Model,
    Periodic,
    Rate,
    Run,
    SolverError,
    Stage,
    Steps,
    critical,
    follow,
    periodic_r0,
    sweep,
)
from seirs_lib import _old_paths  # noqa: F401
from seirs_lib.models.fade_out import fade_out
from seirs_lib.models.incidence import Saturating
from seirs_lib.models.periodic_seirs import PeriodicSEIRS
from seirs_lib.models.pulsed_seirs import PulsedSEIRS
from seirs_lib.models.pulsed_sveirs import PulsedSVEIRS

__version__ = "2.0.0"

__all__ = [
    "Always",
    "Arriving",
    "Branch",
    "Cosine",
    "Cycle",
    "Model",
    "Periodic",
    "PeriodicSEIRS",
    "PulsedSEIRS",
    "PulsedSVEIRS",
    "Rate",
    "Run",
    "Saturating",
    "SolverError",
    "Stage",
    "Steps",
    "critical",
    "fade_out",
    "follow",
    "periodic_r0",
    "sweep",
]
