"""How fast models are derived: against sympy.integrate, case by case, and as they grow."""

import math
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import combinations_with_replacement

import sympy as sp
from timing import print_table, verdict

import symdyn
from symdyn.bundled import example_paths
from symdyn.report.derivation_json import derivation_json


def forget() -> None:
    """Empty SymPy's cache and symdyn's own, so that no run profits from the one before."""
    sp.core.cache.clear_cache()
    for name, module in list(sys.modules.items()):
        if name.startswith(("symdyn.mechanics.", "symdyn.model.")):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


def cold_time(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest CPU time of `repeats` calls, each from empty caches."""
    times = []
    for _ in range(repeats):
        forget()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def ritz() -> None:
    model = symdyn.Beam(
        length="L",
        stiffness="EI*(1 - x/(2*L))^3",
        mass_per_length="mbar*(1 - x/(2*L))",
        support=[{"at": 0, "type": "fixed"}],
        shapes=[f"1 - cos({2 * n - 1}*pi*x/(2*L))" for n in range(1, 5)],
    )
    system = symdyn.derive(model)
    x, (L, EI, mbar) = sp.Symbol("x"), (system.symbols[name] for name in ("L", "EI", "mbar"))
    shapes = [1 - sp.cos((2 * n - 1) * sp.pi * x / (2 * L)) for n in range(1, 5)]
    taper, differences = 1 - x / (2 * L), []

    def by_sympy() -> None:
        for i, j in combinations_with_replacement(range(4), 2):
            bending = EI * taper**3 * shapes[i].diff(x, 2) * shapes[j].diff(x, 2)
            moving = mbar * taper * shapes[i] * shapes[j]
            differences.append(sp.integrate(bending, (x, 0, L)) / system.k[i, j] - 1)
            differences.append(sp.integrate(moving, (x, 0, L)) / system.m[i, j] - 1)

    ours, peer = cold_time(lambda: symdyn.derive(model)), cold_time(by_sympy, 1)
    error = max(abs(one.subs({L: 3, EI: 5, mbar: 7}).evalf(30, chop=True)) for one in differences)
    print_table(
        "m* and k* of a tapered cantilever with four Ritz shapes",
        ["symdyn (s)", "sympy.integrate (s)", "ratio", "target 50", "largest difference"],
        [[ours, peer, peer / ours, verdict(peer / ours >= 50), float(error)]],
    )


def examples() -> None:
    times = {
        name: cold_time(lambda name=name: derivation_json(symdyn.derive(name).derivation))
        for name in example_paths()
    }
    slowest = sorted(times, key=times.get, reverse=True)[:5]
    print_table(
        f"The slowest of {len(times)} examples, from the file to symbolic and numeric results",
        ["example", "time (s)", "target 0.5 s"],
        [[name, times[name], verdict(times[name] < 0.5)] for name in slowest],
    )


def chain(count: int) -> symdyn.Rigid:
    return symdyn.Rigid(
        points={f"P{i}": f"{i}*a" for i in range(count + 1)},
        body=[{"points": [f"P{i}", f"P{i + 1}"], "mass_per_length": f"m{i}"} for i in range(count)],
        support=[{"at": "P0", "type": "pin"}, {"at": f"P{count}", "type": "roller"}],
        spring=[{"at": f"P{i}", "k": f"k{i}", "direction": "rotation"} for i in range(1, count)],
        preload=[{"at": f"P{count}", "p": "-N", "direction": "x"}],
    )


def building(count: int) -> symdyn.Building:
    return symdyn.Building(
        masses=[f"m*(1 + {i % 7}/10)" for i in range(count)],
        stiffnesses=[f"k*{2 * count - i}" for i in range(count)],
        heights=["h"] * count,
        gravity=True,
    )


def growth() -> None:
    rows = []
    for name, make, sizes in (
        ("chain of bars", chain, (10, 20, 40, 80)),
        ("building", building, (50, 100, 200, 400)),
    ):
        before = None
        for size in sizes:
            seconds = cold_time(partial(symdyn.derive, make(size)), 1)
            rows.append([name, size, seconds, before and round(math.log2(seconds / before), 1)])
            before = seconds
    print_table("Growth, all symbolic", ["model", "size", "time (s)", "power of the size"], rows)


def tower_in_opensees(ops, count: int = 400) -> None:
    for node in range(count + 1):
        ops.node(node, 40 * node / count, 0.0)
        ops.fix(node, 1, int(node == 0), int(node == 0))
    ops.mass(count, 0.0, 5e4, 0.0)
    for element in range(count):
        taper = 1 - (element + 0.5) / (2 * count)
        section = (1.0, 2e10 * taper**3, 1.0, 1, "-mass", 3000 * taper, "-cMass")
        ops.element("elasticBeamColumn", element, element, element + 1, *section)


def spans_in_opensees(ops, count: int = 100) -> None:
    for node in range(count + 1):
        ops.node(node, 50 * node / count, 0.0)
        ops.fix(node, 1, int(node in (0, 3 * count // 5, count)), 0)
    for element in range(count):
        section = (1.0, 1.6e9, 1.0, 1, "-mass", 1500.0, "-cMass")
        ops.element("elasticBeamColumn", element, element, element + 1, *section)


def against_opensees() -> None:
    import openseespy.opensees as ops

    tower = symdyn.Beam(
        length=40,
        stiffness="2e10*(1 - x/80)^3",
        mass_per_length="3000*(1 - x/80)",
        support=[{"at": 0, "type": "fixed"}],
        mass=[{"at": 40, "m": 5e4}],
    )
    rows = []
    for name, model, build in (
        ("tapered tower with a tip mass", tower, tower_in_opensees),
        ("two spans", "two-spans", spans_in_opensees),
    ):
        ops.wipe()
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        ops.geomTransf("Linear", 1)
        build(ops)
        peer, ours = math.sqrt(ops.eigen(1)[0]), symdyn.derive(model).accuracy().converged
        rows.append([name, f"{ours:.7g}", f"{peer:.7g}", f"{abs(ours / peer - 1):.1e}"])
    print_table("Converged frequencies (rad/s)", ["model", "symdyn", "OpenSeesPy", "gap"], rows)


if __name__ == "__main__":
    ritz()
    examples()
    growth()
    against_opensees()
