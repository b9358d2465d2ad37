"""The papers' models with whole people, whose disease can die out by chance."""

from math import ceil

from seirs_engine import (
    Always,
    Array,
    Arriving,
    History,
    Model,
    Move,
    Pulse,
    Run,
    Start,
    Stay,
    Town,
    analysis,
    as_rate,
    leaving_times,
    number,
    scaled,
    start_of,
)
from seirs_lib.models.incidence import Saturating
from seirs_lib.models.periodic_seirs import PeriodicSEIRS
from seirs_lib.models.pulsed_seirs import PulsedSEIRS

MAX_PEOPLE = 1e10
MAX_PULSED_PEOPLE = 1e7  # each of whom may need a date on which to leave E or R


def fade_out(
    model: Model, start: History | Run, until: float, runs: int, seed: int, people: float | None = None
) -> Array:
    """Run a model person by person, and return the time at which the last infection ends in each run.

    The time is `inf` if someone is still exposed or infectious at `until`. Each flow of the equations is a
    stream of random events. A baby replaces each person who dies, and no case arrives from outside.
    A run may take 100 million events. The runs use every core, and show their progress.

    Args:
        model: A `PeriodicSEIRS`, whose N counts people, or a `PulsedSEIRS`.
        start: As for `simulate`, and rounded to whole people. After a run, the clock goes on from its end.
            A plain state that gives no E has nobody exposed: its cases arrive at t = 0.
        until: The time at which to stop.
        runs: How many, up to a million.
        seed: A whole number. It gives the same times on any number of cores, and more runs only add to them.
        people: The size of the population of a `PulsedSEIRS`, whose compartments are fractions.

    Example:
        >>> from seirs_lib import PeriodicSEIRS, fade_out
        >>> model = PeriodicSEIRS(N=10_000, mu=0.02, sigma=40, gamma=100, beta=0.02)
        >>> times = fade_out(model, {"I": 1}, until=0.15, runs=4000, seed=1)
        >>> print(f"{(times <= 0.15).mean():.1f}")  # R₀ = 2, and yet half of the outbreaks fail
        0.5
    """
    town = town_of(model, start, people)
    if not town.counts["E"] + town.counts["I"]:
        raise ValueError("start has nobody exposed or infectious, once it is rounded to whole people.")
    return town.run(until, runs, seed)[0]


def town_of(model: Model, start: History | Run, people: float | None) -> Town:
    """The people of a model, and their moves."""
    name = type(model).__name__
    if not isinstance(model, PeriodicSEIRS | PulsedSEIRS):
        raise TypeError(f"fade_out takes a PeriodicSEIRS or a PulsedSEIRS, got {name}.")
    paper = PulsedSEIRS if isinstance(model, PulsedSEIRS) else PeriodicSEIRS
    flows = "equations", "pulse", "infections", "recoveries"
    if any(getattr(type(model), flow, None) is not getattr(paper, flow, None) for flow in flows):
        raise TypeError(f"fade_out knows the events of the papers' equations, and {name} has changed those.")
    if isinstance(model, PulsedSEIRS):
        if people is None:
            raise TypeError(f"{name} is in fractions, so fade_out needs the size of the population: give `people`.")
        people = number("people", people, 2, MAX_PULSED_PEOPLE)
        town = _pulsed(model, start, people)
    else:
        if people is not None:
            raise TypeError(f"{name} has its own population, N = {model.N:g}. Leave `people` out.")
        people = number("N, which counts whole people here,", model.N, 2, MAX_PEOPLE)
        town = _periodic(model, start)
    if abs(sum(town.counts.values()) - people) > 3 + 1e-5 * people:
        raise ValueError(f"start must hold {people:,.0f} people, got {sum(town.counts.values()):,}.")
    return town


def _counted(model: Model, start: History | Run, people: float) -> tuple[Start, dict[str, int]]:
    """Where a run would start, and each compartment times `people`, rounded."""
    system = analysis(model).system
    first = start_of(model, system, start)
    sizes = first.sizes(system).true().tolist()
    return first, {name: round(people * size) for name, size in zip(system.names, sizes, strict=True)}


def _periodic(m: PeriodicSEIRS, start: History | Run) -> Town:
    moves = [
        Move("S", "E", m.beta, "I", None if m.incidence == Saturating(0) else m.incidence),
        Move("S", "E", m.beta_latent, "E"),
        Move("E", "I", m.sigma),
        Move("I", "R", m.gamma),
        Move("S", "R", m.r),
        Move("R", "S", m.delta),
    ]
    moves += [Move(dead, "S", m.mu * (1 - m.p)) for dead in "REI"]
    moves += [Move(dead, "R", m.mu * m.p) for dead in "SEI"]
    first, counts = _counted(m, start, 1)
    return Town(counts, first.time, ("E", "I"), moves)


def _pulsed(m: PulsedSEIRS, start: History | Run, people: float) -> Town:
    """W holds the vaccinated, and R those who are immune for a time."""
    moves = [
        Move("S", "E", scaled(as_rate("lam", m.lam), 1 / people), "I"),
        Move("I", "R", m.gamma),
        Move("I", "S", m.b),
        Move("W", "S", m.b),
    ]
    if not isinstance(start, Run | Always) and not callable(start) and not dict(start.items()).get("E"):
        start = Arriving(start)
    first, counts = _counted(m, start, people)
    leaving = {name: leaving_times(m, stage, first, people) for name, stage in m.fixed_stages().items()}
    stays = {"E": Stay(m.omega, "I", leaving["E"]), "R": Stay(m.tau, "S", leaving["R"])}
    counts |= {name: len(times) for name, times in leaving.items()}
    next_pulse = ceil(first.time / m.T - 1e-9) if first.pulse_due else 1
    pulse = Pulse(max(next_pulse * m.T, first.time), m.T, m.theta, "W")
    return Town(counts, first.time, ("E", "I"), moves, stays, m.b, pulse)
