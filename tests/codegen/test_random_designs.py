"""Seeded random oscillators, from stiff to soft and from elastic to collapse, in every target."""

from functools import cache

import numpy as np
import pytest

import symdyn
from tests.codegen.references import shaking
from tests.codegen.runners import HISTORY, TARGETS, Job, run

DESIGNS = 12


@cache
def jobs():
    """A pendulum of unit length and mass, whose preload N gives P-delta of either sign."""
    keys = {
        "points": {"O": [0, 0], "T": [0, 1]},
        "coordinates": {"u": {"at": "T", "direction": "x"}},
        "body": [{"points": ["O", "T"]}],
        "support": [{"at": "O", "type": "pin"}],
        "mass": [{"at": "T", "m": 1}],
        "spring": [{"at": "T", "k": "k", "direction": "x"}],
        "preload": [{"at": "T", "p": "-N", "direction": "y"}],
        "damping_ratio": "zeta",
        "parameters": {"N": 0},
    }
    linear = symdyn.derive(symdyn.Rigid(**keys)).derivation
    yielding = symdyn.derive(symdyn.Rigid(**keys, yield_force="fy", hardening="a")).derivation
    random, found = np.random.default_rng(5), []
    for _ in range(DESIGNS):
        k = 10 ** random.uniform(0, 4)
        values = {"k": k, "N": k * random.uniform(-0.1, 0.3), "zeta": random.choice([0, 0.05, 1.5])}
        spring = {"fy": 10 ** random.uniform(-1.5, 0.5), "a": random.choice([0, 0.02, 0.4])}
        loading = shaking(130) | {"initial_displacement": random.normal() * 0.1 * spring["fy"] / k}
        found += [Job(linear, values, loading), Job(yielding, values | spring, loading)]
    return found


@cache
def on_the_core():
    return run("python", jobs(), None)


@pytest.mark.parametrize("target", TARGETS[1:])
def test_each_target_agrees_with_the_core(target, tmp_path):
    tolerances = dict.fromkeys(HISTORY, 1e-9) | {"peak_displacement": 1e-4, "peak_velocity": 1e-4}
    for job, found, wanted in zip(
        jobs(), run(target, jobs(), tmp_path), on_the_core(), strict=True
    ):
        for key, tolerance in tolerances.items():
            allowed = tolerance * np.nan_to_num(abs(wanted[key]), posinf=0).max()
            np.testing.assert_allclose(found[key], wanted[key], 0, allowed, err_msg=str(job.values))
