import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import eigh

import symdyn
from tests.models import G, assert_same


def building(count=3, **keys):
    uniform = {"masses": ["m"] * count, "stiffnesses": ["k"] * count, "heights": ["h"] * count}
    return symdyn.derive(symdyn.Building(**uniform | keys))


def frame(bases, girder=None):
    columns = [{"height": "h", "stiffness": "EI", "base": base} for base in bases]
    girders = [{"span": "b", "stiffness": girder}] * (len(bases) - 1) if girder else []
    return symdyn.derive(symdyn.Frame(mass="m", column=columns, girder=girders))


def test_a_linear_shape_with_dampers_and_p_delta():
    system = building(shape="linear", dampers=["c"] * 3, gravity=True)
    assert_same(system.m, "14*m/9")
    assert_same(system.k, "k/3")
    assert_same(system.c, "c/3")
    assert_same(system.kG, "2*m*g/(3*h)")
    assert_same(system.L, "2*m")


def test_no_shape_means_the_deflection_under_the_weights():
    system = building()
    assert_same(system.omega2, "k/m*(3 + 5 + 6)/(9 + 25 + 36)")
    assert "No shape is given" in str(system)


@pytest.mark.parametrize(
    ("shape", "mass"), [("sine", "m*(1/4 + 3/4 + 1)"), ("cosine", "m*((1 - sqrt(3)/2)**2 + 5/4)")]
)
def test_named_shapes(shape, mass):
    assert_same(building(shape=shape).m, mass)


@settings(max_examples=10)
@given(st.lists(st.tuples(*[st.integers(1, 9)] * 3), min_size=2, max_size=5))
def test_a_shape_for_each_floor_gives_the_exact_modes(storeys):
    m, k, h = np.array(storeys).T * [[1], [5000], [1]]
    shapes = np.eye(len(m), dtype=int).tolist()
    system = building(
        masses=m.tolist(), stiffnesses=k.tolist(), heights=h.tolist(), shapes=shapes, gravity=True
    )
    net = k - G * np.cumsum(m[::-1])[::-1] / h
    stiffness = np.diag(net + np.append(net[1:], 0)) - np.diag(net[1:], 1) - np.diag(net[1:], -1)
    assert system.numeric.omega**2 == pytest.approx(eigh(stiffness, np.diag(m))[0])


@pytest.mark.parametrize(
    ("bases", "girder", "stiffness"),
    [
        (["fixed", "fixed"], None, "24*EI/h**3"),
        (["fixed", "pin", "pin"], None, "18*EI/h**3"),
        (["fixed", "fixed"], "EIb", "24*EI/h**3*(6*EIb*h/(EI*b) + 1)/(6*EIb*h/(EI*b) + 4)"),
        (["pin", "pin"], "EIb", "1/(h**3/(6*EI) + h**2*b/(12*EIb))"),
    ],
)
def test_lateral_stiffness_of_frames(bases, girder, stiffness):
    assert_same(frame(bases, girder).k, stiffness)


@pytest.mark.parametrize("named", [False, True])
def test_a_frame_of_several_bays_agrees_with_the_slope_deflection_equations(named):
    heights, columns, spans, girders = [3, 4, 5, 4], [2, 3, 4, 1], [6, 7, 5], [5, 8, 3]
    matrix = np.zeros((5, 5))
    for i, (h, EI) in enumerate(zip(heights, columns, strict=True), 1):
        matrix[np.ix_([0, i], [0, i])] += EI / h**3 * np.array([[12, 6 * h], [6 * h, 4 * h**2]])
    for i, (span, EI) in enumerate(zip(spans, girders, strict=True), 1):
        matrix[i : i + 2, i : i + 2] += EI / span * np.array([[4, 2], [2, 4]])
    values = {}
    if named:  # A name for every size: the solution is then too long to multiply out.
        for letter, sizes in zip("hcbe", (heights, columns, spans, girders), strict=True):
            values |= {f"{letter}{i}": size for i, size in enumerate(sizes)}
            sizes[:] = [f"{letter}{i}" for i in range(len(sizes))]
    model = symdyn.Frame(
        mass=1,
        parameters=values,
        column=[{"height": h, "stiffness": EI} for h, EI in zip(heights, columns, strict=True)],
        girder=[{"span": b, "stiffness": EI} for b, EI in zip(spans, girders, strict=True)],
    )
    assert symdyn.derive(model).numeric.k == pytest.approx(1 / np.linalg.inv(matrix)[0, 0])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"shape": [0, 0, 0]}, "zero at every floor"),
        ({"shape": [1, 2]}, "shape"),
        ({"spring": [{"at": 4, "k": "k"}]}, "no floor 4"),
        ({"shapes": ["linear", [1, 2, 3]]}, r"shapes\[2\].*dependent"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(symdyn.InputError, match=message):
        building(**keys)


def test_a_tall_building_with_a_name_for_each_stiffness():
    stiffnesses = 1e9 - 5e6 * np.arange(40)
    values = {f"k{i}": k for i, k in enumerate(stiffnesses.tolist())}
    system = building(40, stiffnesses=list(values), parameters=values | {"m": 1e5, "h": 3})
    sway = np.cumsum(np.arange(40, 0, -1) * 1e5 / stiffnesses)
    assert system.numeric.omega**2 == pytest.approx(sway.sum() / (sway**2).sum())
    assert "m*    = (too long to read" in str(system)
