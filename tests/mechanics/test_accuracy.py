import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import symdyn
from tests.models import CLAMPED, FIXED, PROPPED, SIMPLE, G, assert_same, beam

ONES = {"L": 1, "EI": 1, "mbar": 1}
WEDGE = {"stiffness": "EI*(1 - x/L)^3", "mass_per_length": "mbar*(1 - x/L)"}


def assert_ordered(one):
    chain = np.array([one.dunkerley, one.converged, one.r11, one.r01, one.rayleigh])
    assert (chain[:-1] <= chain[1:] * (1 + 1e-7)).all(), chain


@pytest.mark.parametrize(
    ("keys", "exact"),
    [
        ({"support": FIXED}, 3.5160),
        ({"support": SIMPLE}, 9.8696),
        ({"support": PROPPED}, 15.418),
        ({"support": CLAMPED}, 22.373),
        (WEDGE, 5.315),
        (WEDGE | {"shape": "(x/L)^2"}, 5.315),
    ],
)
def test_the_exact_frequencies_lie_inside_the_bounds(keys, exact):
    accuracy = beam(**keys).accuracy()
    assert accuracy.converged == pytest.approx(exact, rel=3e-5)
    assert accuracy.dunkerley < exact < accuracy.rayleigh
    assert_ordered(accuracy)
    assert_same(accuracy.scale**2, "EI/(mbar*L**4)")


def test_the_quotients_of_a_parabola_are_the_textbooks():
    accuracy = beam(SIMPLE, shape="x/L*(1 - x/L)").accuracy()
    assert accuracy.rayleigh**2 == pytest.approx(120)
    assert accuracy.r01**2 == pytest.approx(3024 / 31)
    odd = np.arange(1.0, 30, 2)  # The parabola's sine series falls as 1/n³.
    assert accuracy.r11**2 == pytest.approx(np.pi**4 * (odd**-10).sum() / (odd**-14).sum())
    assert accuracy.dunkerley**2 == pytest.approx(90)
    assert any("moment" in missed for missed in accuracy.missed)


def test_compare_gives_the_errors_of_the_four_classic_shapes(cli):
    shapes = ("x/L*(1 - x/L)", "point:L/2", "self-weight", "sin(pi*x/L)")
    compared = symdyn.derive("simple-sine").compare(*shapes)
    assert [round(100 * one.error, 2) for one in compared.values()] == [10.99, 0.72, 0.07, 0]
    assert compared["sin(pi*x/L)"].missed == ()
    table = cli("derive", "simple-sine", "--compare", *shapes).out
    assert all(figure in table for figure in ("10.99 %", "0.72 %", "0.07 %"))


def test_a_cantilever_buckles_under_its_own_weight_where_greenhill_says():
    accuracy = beam(gravity=True, parameters=ONES | {"EI": G}).accuracy()
    assert accuracy.buckling_converged == pytest.approx(7.837, rel=1e-4)
    assert accuracy.buckling_rayleigh > accuracy.buckling_converged


@pytest.mark.parametrize("ratio", [0.1, 1, 10])
def test_a_tip_mass_meets_its_frequency_equation(ratio):
    def equation(b):
        sway = np.cos(b) * np.sinh(b) - np.sin(b) * np.cosh(b)
        return 1 + np.cos(b) * np.cosh(b) + ratio * b * sway

    accuracy = beam(mass=[{"at": "L", "m": ratio}], parameters=ONES).accuracy()
    assert accuracy.converged == pytest.approx(brentq(equation, 0.1, 1.9) ** 2, rel=1e-6)


def test_a_rod_with_an_end_mass_meets_its_frequency_equation():
    model = symdyn.Rod(
        length=1, stiffness=1, mass_per_length=1, support=FIXED, mass=[{"at": 1, "m": 1}]
    )
    exact = brentq(lambda b: b * np.tan(b) - 1, 0.1, 1.5)
    assert symdyn.derive(model).accuracy().converged == pytest.approx(exact, rel=1e-6)


def test_an_axial_force_lowers_the_converged_frequency():
    accuracy = beam(SIMPLE, axial=4, parameters=ONES).accuracy()
    assert accuracy.converged**2 == pytest.approx(np.pi**4 - 4 * np.pi**2, rel=1e-6)
    assert accuracy.buckling_converged == pytest.approx(np.pi**2 / 4, rel=1e-6)


def test_a_uniform_building_converges_to_its_difference_equation():
    model = symdyn.Building(masses=[2] * 5, stiffnesses=[8] * 5, heights=[3] * 5, shape="linear")
    accuracy = symdyn.derive(model).accuracy()
    assert accuracy.converged == pytest.approx(4 * np.sin(np.pi / 22))
    assert_ordered(accuracy)


@settings(max_examples=4)
@given(st.integers(3, 8), st.integers(1, 9), st.integers(0, 40), st.sampled_from(["pin", "fixed"]))
def test_the_bounds_hold_on_random_beams(prop, place, spring, end):
    system = beam(
        [{"at": 0, "type": end}, {"at": f"{prop}*L/9", "type": "roller"}],
        mass=[{"at": f"{place}*L/10", "m": 0.3, "J": 0.002}],
        spring=[{"at": "L", "k": spring}],
        parameters=ONES,
    )
    assert_ordered(system.accuracy())


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: symdyn.derive("two-bars"), "assumes no shape"),
        (lambda: beam(mass=[{"at": "L", "m": "M"}]), "depends on the values"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(symdyn.InputError, match=message):
        make().accuracy()
