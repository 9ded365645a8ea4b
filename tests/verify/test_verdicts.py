"""Correct, rounded, scaled and wrong."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

MISTAKES = json.loads(Path(__file__).with_name("mistakes.json").read_text("utf-8"))
M, C, K = "4/3 mbar a + 4/9 m2 + j2/(9a^2)", "c1/16 + c2", "9/16 k1 + k2/9"
NET, P = f"{K} - 7N/(12a)", "16/3 pbar a f(t)"


@pytest.mark.parametrize("case", MISTAKES, ids=lambda case: case["answer"])
def test_the_known_mistakes(verdict, case):
    found = verdict(case["model"], case["key"], case["answer"])
    assert found.verdict == case["verdict"]
    assert found.elements == case.get("elements", found.elements)


@pytest.mark.parametrize(
    ("model", "key", "answer", "expected"),
    [
        ("cantilever-cosine", "m", "0.23 mbar L", "rounded"),  # 1.4 % off, but right to two digits
        ("cantilever-cosine", "m", "0.230 mbar L", "wrong"),
        ("cantilever-cosine", "m", "0.2 mbar L", "wrong"),
        ("cantilever-cosine", "m", "227/1000 mbar L", "wrong"),
        ("cantilever-cosine", "k", "3 EI/L^3", "wrong"),
        ("simple-sine", "k", "49 EI/L^3", "rounded"),
        ("two-bars", "m", "1.333 mbar a + 0.444 m2 + 0.111 j2/a^2", "rounded"),
        ("two-bars", "m", "1.333 mbar a + 0.444 m2 + 0.12 j2/a^2", "wrong"),
        ("two-bars", "k", f"{K} + 1e-30 k1", "wrong"),
        ("two-bars", "k", f"{K} + exp(-1000) k1", "wrong"),
        ("two-bars", "k", f"{K} + k1 step(a - 1000)", "wrong"),
        ("two-bars", "omega", f"sqrt(({NET} + 1e-40 k2)/({M}))", "wrong"),
        ("tower", "m", "0.2268*4000*30 + 300000", "rounded"),
        ("tower", "m", "0.21*4000*30 + 300000", "wrong"),  # The sum is within 1 %.
        ("tower", "m", "0.21 mbar L + M", "wrong"),
        ("five-storeys", "m", "0.05 m + 0.16 m + 0.36 m + 0.64 m + m", "wrong"),
        ("cantilever-ritz", "k", "EI [4 6; 6 12]", "wrong"),  # L has the value 1.
        ("cantilever-ritz", "omega", "3.533 sqrt(EI/(mbar L^4))", "rounded"),
        ("cantilever-ritz", "omega", [34.81, 3.533], "rounded"),
        ("portal", "m", "w/386", "rounded"),
        ("portal", "k", "2011 kN/m", "rounded"),
        ("portal", "k", "11.48 kN/m", "wrong"),
        ("portal", "k", "11.48 kip", "wrong"),
        ("portal", "omega", "21.06 Hz", "wrong"),
    ],
)
def test_every_term_is_judged_by_itself(verdict, model, key, answer, expected):
    assert verdict(model, key, answer).verdict == expected


@given(st.floats(-0.03, 0.03).filter(lambda error: abs(abs(error) - 0.01) > 1e-4))
def test_one_per_cent_is_the_limit(verdict, error):
    found = verdict("two-bars", "k", f"9/16 k1 + {(1 + error) / 9:.7f} k2")
    assert found.verdict == ("rounded" if abs(error) < 0.01 else "wrong")


def test_a_rounded_answer_shows_the_exact_figure(verdict):
    assert "0.2268·mbar·L" in verdict("cantilever-cosine", "m", "0.228 mbar L").hint
    assert "298.4 ms" in verdict("portal", "T", "300 ms").hint
    assert "k* − k_G*" in verdict("two-bars", "k", NET).hint


@pytest.mark.parametrize(
    ("model", "answers", "factor"),
    [
        ("two-bars", {"m": f"16a^2({M})", "k": f"16a^2({NET})", "p": f"4a {P}"}, "16·a²"),
        ("two-bars", {"m": f"9({M})", "c": f"9({C})", "p": f"9*{P}"}, "9"),
        ("two-bars", {"k": "9 k1 a^2 + 1.78 k2 a^2", "kG": "9.33 N a"}, "16·a²"),
        ("simple-parabola", {"m": "8/15 mbar L", "k": "64 EI/L^3", "L": "2/3 mbar L"}, "16"),
        ("simple-sine", {"eom": "Z'' + 97.4 EI/(mbar L^4) Z = -1.273 ug''"}, "2/(mbar·L)"),
        ("pivoted-bar", {"eom": "m L/3 Z'' + c L Z' + k a^2/L Z = p0 L^2 f(t)/3"}, "1/L"),
        ("oscillator", {"m": "4000 kg", "k": "39.48 kN/m"}, "4"),
        (
            "cantilever-ritz",
            {"m": "mbar [[L^5/5, L^6/6], [L^6/6, L^7/7]]", "k": "EI [[4L, 6L^2], [6L^2, 12L^3]]"},
            "[[L⁴, L⁵], [L⁵, L⁶]]",
        ),
    ],
)
def test_a_scaled_set_names_its_factor(verdicts, model, answers, factor):
    found = verdicts(model, **answers).values()
    assert {(one.verdict, one.factor) for one in found} == {("scaled", factor)}


@pytest.mark.parametrize(
    ("model", "answers"),
    [
        ("two-bars", {"m": f"16a^2({M})"}),
        ("two-bars", {"m": f"2({M})", "k": f"3({K})"}),
        ("two-bars", {"m": f"2({M})", "p": f"3*{P}"}),
        ("two-bars", {"m": f"2({M})", "k": f"2({K})", "c": C}),
        ("two-bars", {"m": f"4({M})", "k": f"4({K})", "p": f"3*{P}"}),
        ("two-bars", {"m": f"-({M})", "k": f"-({K})"}),
        ("two-bars", {"m": f"2({M})", "L": "0", "omega2": f"({NET})/({M})"}),
        ("pipe", {"m": "w", "L": "w"}),
        ("cantilever-cosine", {"k": "pi^2 EI/(8L)", "c": "a1 pi^2 EI/(8L)"}),
        ("cantilever-cosine", {"m": "0.234 mbar L", "k": "3.14 EI/L^3"}),
    ],
)
def test_what_only_looks_scaled_is_wrong(verdicts, model, answers):
    assert "wrong" in {one.verdict for one in verdicts(model, **answers).values()}


def test_a_slip_is_found_in_another_coordinate(verdicts):
    found = verdicts("two-bars", m=f"16a^2({M})", c=f"16a^2({C})", k="9 k1 a^2 + 16/3 k2 a^2")
    assert [one.verdict for one in found.values()] == ["scaled", "scaled", "wrong"]
    assert "rotation of left" in found["m"].hint
    assert (found["k"].elements, found["k"].causes) == (["k2"], ["not-squared"])
