"""The worked cases: every example that has published answers gives them."""

import json
from pathlib import Path

import numpy as np
import pytest

import symdyn
from symdyn.bundled import example_paths
from tests.models import assert_same

ANSWERS = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))


def cases(part):
    return [name for name, answers in ANSWERS.items() if part in answers]


@pytest.mark.parametrize("name", cases("symbolic"))
def test_symbolic_answers(cli, name):
    found = cli("derive", name, "--json").json["symbolic"]
    for key, expected in ANSWERS[name]["symbolic"].items():
        assert np.shape(found[key]) == np.shape(expected)
        for one, other in zip(np.ravel(found[key]), np.ravel(expected), strict=True):
            assert_same(str(one), str(other))


@pytest.mark.parametrize("name", cases("numeric"))
def test_numeric_answers(cli, name):
    found = cli("derive", name, "--json").json["numeric"]
    for key, expected in ANSWERS[name]["numeric"].items():
        assert found[key] == pytest.approx(expected, rel=1e-9), key


@pytest.mark.parametrize("name", cases("elcentro"))
def test_peaks_under_el_centro(cli, name):
    found = cli("respond", name, "--record", "elcentro", "--json").json["peak"]
    for key, expected in ANSWERS[name]["elcentro"].items():
        assert found[key] == pytest.approx(expected, rel=1e-3), key


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("two-bars", "a*(27*k1/28 + 4*k2/21)"),
        ("three-bars", "k*L/3"),
        ("cantilever-cosine", "pi**2*EI/(4*L**2)"),
    ],
)
def test_critical_loads(name, expected):
    assert_same(symdyn.derive(name).critical_load, expected)


@pytest.mark.parametrize("name", example_paths())
def test_the_terms_in_json_add_up_to_the_totals(cli, name):
    document = cli("derive", name, "--json").json
    for key in ("m", "c", "k", "kG", "p", "L"):
        shares = [np.ravel(one["value"]) for one in document["terms"] if one["property"] == key]
        for index, total in enumerate(np.ravel(document["symbolic"][key])):
            assert_same(" + ".join(["0", *(f"({one[index]})" for one in shares)]), str(total))
