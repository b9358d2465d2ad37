"""Models that several test files use."""

from dataclasses import replace

import numpy as np

import seirs_lib as sl

EXAMPLE_1 = sl.PeriodicSEIRS(
    N=2.2e6, mu=0.02, sigma=38.5, gamma=100, p=0.85,
    beta=sl.Cosine(0.0018, 0.0002), r=sl.Cosine(0.1, 0.004), incidence=sl.Saturating(k=1),
)  # fmt: skip
EXAMPLE_2 = replace(EXAMPLE_1, beta=sl.Cosine(0.005, 0.0002))
START = {"S": 1.5e6, "E": 4e5, "I": 4e4}
MEASLES = sl.PeriodicSEIRS(
    N=1e6, mu=0.02, sigma=365 / 9.49, gamma=100, p=0.5, beta=0.0018, beta_latent=0.0009, r=sl.Cosine(0.05, 0.05)
)
SEED = {"S": 5e5, "E": 10, "I": 10}
FIGURE_2B = sl.PulsedSEIRS(b=0.2, lam=0.7, gamma=0.3, omega=1, tau=1, T=4, theta=0.1)
HISTORY = {"S": 0.6, "I": 0.1}
CASE_A = sl.PulsedSVEIRS(1, 0.1, 0.3, 0.1, 0.2, 0.3, 0.8, 0.05, 1, 4, 2, 0.3)
CASE_B = sl.PulsedSVEIRS(0.5, 0.03, 0.5, 0.05, 0.8, 0.5, 0.2, 0.35, 2, 1, 2, 0.3)


def svi(model):
    return {name: share * model.A / model.mu for name, share in {"S": 0.5, "V": 0.1, "I": 0.01}.items()}


def assert_same(run, other, names, t, tol):
    """Compare logarithms, so that the error is relative however small the values."""
    for name in names:
        np.testing.assert_allclose(
            run.log(name, t), other.log(name, t), rtol=0, atol=tol, equal_nan=False, err_msg=name
        )
