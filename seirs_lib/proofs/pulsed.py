"""Enclose the closed forms of the two pulsed papers. They are typed here again, as the chapters print them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, pairwise

from mpmath import iv

from seirs_lib.models.pulsed_seirs import PulsedSEIRS
from seirs_lib.models.pulsed_sveirs import PulsedSVEIRS
from seirs_lib.proofs.intervals import Interval, exact, exp, greatest, least


def gao_slope_of_sum(m: PulsedSEIRS, now: Mapping[str, float], past: Mapping[str, float]) -> Interval:
    """(s + i)′ at t = 0, if the history has the values `past` at both −ω and −τ."""
    b, lam, gamma, omega, tau = (exact(getattr(m, name)) for name in ("b", "lam", "gamma", "omega", "tau"))
    s, i = exact(now["S"]), exact(now["I"])
    s_past, i_past = exact(past["S"]), exact(past["I"])
    s_slope = b - b * s - lam * s * i + gamma * exp(-b * tau) * i_past
    i_slope = lam * exp(-b * omega) * s_past * i_past - (b + gamma) * i
    return s_slope + i_slope


def gao_r0(m: PulsedSEIRS, shape: Sequence[float]) -> Interval:
    """The exact R₀, which lies between the least and the greatest z/p, where z is the generation that follows p.

    Args:
        m: Its latent period must be a whole number of cells.
        shape: The value of p on each of the equal cells of a period. Any positive values will do.
            The nearer they follow a few cases at the threshold, the tighter the interval is.
    """
    lag = Fraction(str(m.omega)) * len(shape) / Fraction(str(m.T))
    if lag.denominator != 1:
        raise ValueError(f"omega must be a whole number of cells, and is {float(lag):g} of them.")
    if not all(value > 0 for value in shape):
        raise ValueError("every value of shape must be positive.")
    b, lam, gamma, omega, T, theta = (exact(getattr(m, name)) for name in ("b", "lam", "gamma", "omega", "T", "theta"))
    p = [exact(value) for value in shape]
    width = T / len(p)
    drop = theta / (1 - (1 - theta) * exp(-b * T))
    sawtooth = [1 - drop * exp(-b * width * j) for j in range(len(p) + 1)]
    infections = [lam * _hull(*ends) * value for ends, value in zip(pairwise(sawtooth), p, strict=True)]
    earlier = [infections[(j - lag.numerator) % len(p)] for j in range(len(p))]
    kept = exp(-(b + gamma) * width)
    gain = exp(-b * omega) * (1 - kept) / (b + gamma)

    def across_cell(z: Interval, infected: Interval) -> Interval:
        return kept * z + gain * infected

    start = reduce(across_cell, earlier, exact(0)) / (1 - exp(-(b + gamma) * T))  # which makes z periodic
    z = accumulate(earlier, across_cell, initial=start)
    return reduce(_hull, (_hull(*ends) / value for ends, value in zip(pairwise(z), p, strict=True)))


def _hull(x: Interval, y: Interval) -> Interval:
    """The least interval that holds both."""
    return iv.mpf([min(x.a, y.a), max(x.b, y.b)])


class Bolarin:
    """The numbers of bolarin2014, and our repairs of them, for one model."""

    def __init__(self, m: PulsedSVEIRS) -> None:
        self.A = exact(m.A)
        self.mu = exact(m.mu)
        self.beta = exact(m.beta)  # type: ignore[arg-type]
        self.alpha = exact(m.alpha)
        self.nu = exact(m.nu)
        self.gamma = exact(m.gamma)
        self.rho = exact(m.rho)
        self.phi = exact(m.phi)
        self.omega = exact(m.omega)
        self.tau = exact(m.tau)
        self.T = exact(m.T)
        self.theta = exact(m.theta)
        self.k = self.mu + self.phi + self.rho
        self.capacity = self.A / self.mu
        self.contact = self.beta * exp(-self.mu * self.omega)
        self.r1 = self.mu + self.rho * exp(-self.mu * self.tau)
        self.r3 = exp(-(self.mu + self.gamma) * self.T)
        self.S_top = self.capacity * self._top(self.T)  # S*(T)
        self.V_bottom = self.theta * self.S_top * self.r3 / (1 - self.r3)  # V*(T)

    def r_upper(self) -> Interval:
        """R* of Theorem 1."""
        r2 = exp(self.mu * self.T) - 1
        top = self.r1 * r2
        of_s = top / (self.mu * (r2 + self.theta) + self.alpha * top)
        dosed = self.theta * top * self.r3
        of_v = dosed / (self.mu * (r2 + self.theta) * (1 - self.r3) + self.alpha * dosed)
        return self.A * self.contact / (self.mu + self.phi) * (of_s + of_v)

    def r_upper_restored(self) -> Interval:
        """R* with μ² and the missing A restored."""
        S = self.r1 / self.mu * self.S_top
        V = self.theta * S * self.r3 / (1 - self.r3)
        return self.contact / (self.mu + self.phi) * (S / (1 + self.alpha * S) + V / (1 + self.alpha * V))

    def r_lower(self, without_rho: bool = False) -> Interval:
        """R_* of Theorem 2. It is smallest when read `without_rho` in its first fraction."""
        fade = exp(-(self.mu + self.phi if without_rho else self.k) * self.tau)
        x = exp(-(self.nu * self.beta + self.mu + self.gamma) * self.T)
        bracket = (1 - fade) / (1 + fade) + self.nu * self.theta * x / (1 - x)
        return self.mu * self.contact * (1 - self.theta) * self.S_top / ((1 + self.alpha) * self.k) * bracket

    def r_unvaccinated(self) -> Interval:
        """C of the corollaries."""
        return self.contact * self.capacity / self.k

    def r_corollaries(self) -> Interval:
        """Both readings of Q, with τ and with T, in one interval."""
        readings = self._top(self.tau), self._top(self.T)
        return self.r_unvaccinated() * iv.mpf([least(*readings).a, greatest(*readings).b])

    def r_corollaries_without_latency(self) -> Interval:
        """Q·exp(μω), which is above 1 just when ω_* > 0."""
        return self.r_corollaries() * exp(self.mu * self.omega)

    def r_extinction(self) -> Interval:
        """R₊."""
        S = least(self.capacity, self.r1 / self.mu * self.S_top)
        V = least(self.capacity, self.theta * S / (1 - self.r3))
        return greatest(self._h(0, V), self._h(S, V))

    def r_extinction_as_printed(self) -> Interval:
        """R₊·(1 + exp(−(μ + φ)τ)), which also allows for the term X, whatever its sign."""
        return self.r_extinction() * (1 + exp(-(self.mu + self.phi) * self.tau))

    def r_persistence(self) -> Interval:
        """R₋."""
        return least(self._h((1 - self.theta) * self.S_top, self.V_bottom), self._h(self.S_top, self.V_bottom))

    def r_persistence_at_shorter_intervals(self) -> Interval:
        """A number that R₋ is at least, for this T and for every shorter one."""
        V = self.theta * self.A * self.r3 / ((self.mu + self.gamma) * (exp(self.mu * self.T) - 1 + self.theta))
        return self._h(0, V) / (1 + self.alpha * self.S_top)

    def h_as_printed(self, share: float) -> Interval:
        """H: a floor for h net of the term X, for ν ≤ 1, while I′ ≥ −kI and I ≤ share·exp(−μω)·A/μ."""
        S = self.r1 / self.mu * self.S_top
        S_and_V = self.A / (self.mu + self.gamma + self.contact * exact(share) * self.capacity)
        return self.contact / self.k * (self.nu * S_and_V / (1 + self.alpha * S) - exp(self.rho * self.tau) * S)

    def second_removal(self, S: float, I: float) -> Interval:
        """X, if the history has these values a time ω + τ earlier."""
        survival = exp(-self.mu * (self.omega + self.tau) - self.phi * self.tau)
        return survival * self.beta * exact(S) * exact(I) / (1 + self.alpha * exact(S))

    def _top(self, period: Interval) -> Interval:
        grown = exp(self.mu * period) - 1
        return grown / (grown + self.theta)

    def _h(self, S: Interval, V: Interval) -> Interval:
        return self.contact / self.k * (S + self.nu * V) / (1 + self.alpha * S)
