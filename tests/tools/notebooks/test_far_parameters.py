"""Every chapter, far from its defaults, on both sides of the threshold."""

import json
import os

import pytest

from seirs_tools.cli import main

pytestmark = pytest.mark.skipif(not os.environ.get("SEIRS_SLOW"), reason="takes minutes: `make test-far` runs it")

# The parameters, a claim whose hypothesis they meet, and one whose hypothesis they miss.
TRIALS = [
    ("moneim2005", "N 500 beta_mean 0.001 gamma 3 sigma 400 delta 0 p 0.99 L 5 T 0.25", "theorem-4.1", "theorem-5.1"),
    ("moneim2005", "beta_mean 0.01 beta_swing 1 r_mean 0 p 0 mu 0.5 L 1 T 3 gamma 5", "theorem-5.1", "theorem-4.1"),
    ("gao2008", "b 2 lam 0.5 gamma 30 omega 0 tau 12 T 0.1 theta 0.99", "theorem-3.1", "theorem-4.1"),
    ("gao2008", "b 0.01 lam 90 gamma 2 omega 7 tau 0 T 25 theta 0.001 s0 0.9", "theorem-4.1", "theorem-3.1"),
    ("bolarin2014", "A 900 mu 2 beta 1e-5 alpha 0 nu 0 omega 0 tau 9 T 0.2 theta 0.95", "lemma-2", "lemma-4"),
    ("bolarin2014", "A 0.2 mu 0.02 beta 40 alpha 3 nu 1 rho 6 tau 0.1 T 11 theta 0", "lemma-4", "lemma-2"),
    ("avila2017", "beta0 1e-6 beta1 1e-6 delta 3 L 4 a 0 sigma 2 gamma 300", "theorem-6", "theorem-8"),
    ("avila2017", "beta0 0.1 beta1 0.09 p 0 r_mean 0 r_amplitude 0 mu 1 a 50 gamma 4", "theorem-8", "theorem-6"),
    ("moneim2021", "rho0 15 kappa 200 p 0.9 T 0.2 beta_latent 0 sigma 3", "theorem-1", "theorem-2"),
    ("moneim2021", "rho0 0.01 kappa 1 beta 0.05 beta_latent 0.05 mu 0.5 T 6 gamma 2", "theorem-2", "theorem-1"),
]


@pytest.mark.parametrize("key, words, met, missed", TRIALS)
def test_far_from_the_defaults(key, words, met, missed, tmp_path, capsys):
    words = words.split()
    flags = [word for pair in zip(words[::2], words[1::2], strict=True) for word in ("-p", *pair)]
    assert main(["run", key, "--quick", *flags, "--out", str(tmp_path)]) == 0
    found = json.loads((tmp_path / f"{key}.quick.json").read_bytes())
    results = {case["id"]: case["result"] for case in found["worked_cases"]}
    assert results[met] == "holds here" and results[missed] == "does not apply"
    assert found["parameters"][words[0]] == float(words[1])
    assert (tmp_path / f"{key}.png").read_bytes().startswith(b"\x89PNG")
    printed = capsys.readouterr().out
    assert printed.lstrip().startswith("What happens") and "confirmed" not in printed
