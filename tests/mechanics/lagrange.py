"""Random assemblies, and their linearized equations from sympy.physics.mechanics.

The bodies form a tree in absolute angles, with exact nonlinear positions. Rollers and sliders
close loops through Lagrange multipliers. Nothing here uses symdyn.
"""

import math
import random
from dataclasses import dataclass, field

import numpy as np
import sympy as sp
from scipy.linalg import null_space
from sympy.physics import mechanics as me

from tests.models import G


@dataclass
class Assembly:
    generator: random.Random
    frame: me.ReferenceFrame = field(default_factory=lambda: me.ReferenceFrame("N"))
    model: dict = field(default_factory=dict)
    q: list = field(default_factory=list)
    moving: dict = field(default_factory=dict)  # Each point's position, as a vector.
    bodies: list = field(default_factory=list)
    constraints: list = field(default_factory=list)
    potential: sp.Expr = sp.S.Zero
    forces: list = field(default_factory=list)

    def amount(self):
        return self.generator.randint(1, 9)

    def direction(self):
        dx, dy = self.generator.choice([(1, 0), (0, 1), (3, 4), (-1, 2), (1, 1), (2, -3)])
        return [dx, dy], (dx * self.frame.x + dy * self.frame.y) / math.hypot(dx, dy)

    def point_name(self):
        return self.generator.choice(sorted(self.moving))

    def point(self, position):
        point = me.Point("P")
        point.set_vel(self.frame, position.dt(self.frame))
        return point

    def shift(self, name):
        x, y = self.model["points"][name]
        return self.moving[name] - x * self.frame.x - y * self.frame.y

    def add(self, table, **keys):
        self.model.setdefault(table, []).append(keys)

    def add_inertia(self, position, frame, mass, inertia):
        center = self.point(position)
        tensor = (me.inertia(frame, 0, 0, inertia), center)
        self.bodies.append(me.RigidBody("B", center, frame, mass, tensor))
        self.potential += mass * G * position.dot(self.frame.y)

    def add_body(self):
        hinge, angle = self.point_name(), me.dynamicsymbols(f"q{len(self.q)}")
        frame = self.frame.orientnew(f"F{len(self.q)}", "Axis", (angle, self.frame.z))
        self.q.append(angle)
        kind = self.generator.choice(["bar", "bar", "triangle", "disk"])
        arms = self.generator.sample([(3, 0), (1, 4), (-2, 3), (4, -3), (-3, -1), (5, 2)], 2)
        names, (x, y) = [hinge], self.model["points"][hinge]
        for dx, dy in arms[: 1 if kind == "bar" else 2]:
            names.append(f"P{len(self.model['points'])}")
            self.model["points"][names[-1]] = [x + dx, y + dy]
            self.moving[names[-1]] = self.moving[hinge] + dx * frame.x + dy * frame.y
        middle = sum((self.moving[name] for name in names), me.Vector(0)) / len(names)
        size, (a, b) = self.amount(), np.array(arms)
        if kind == "bar":
            keys, mass = {"mass_per_length": size}, size * math.hypot(*a)
            self.add_inertia(middle, frame, mass, mass * float(a @ a) / 12)
        elif kind == "triangle":
            keys, mass = {"mass_per_area": size}, size * abs(a[0] * b[1] - a[1] * b[0]) / 2
            sides = float(a @ a + b @ b + (a - b) @ (a - b))
            self.add_inertia(middle, frame, float(mass), float(mass) * sides / 36)
        else:
            keys = {"mass": size, "center": names[1], "radius": 2}
            self.add_inertia(self.moving[names[1]], frame, size, size * 2**2 / 2)
        self.add("body", name=f"b{len(self.q) - 1}", points=names, **keys)
        stiffness = 100_000 * self.amount()
        self.add(
            "spring", at=names[1], body=f"b{len(self.q) - 1}", k=stiffness, direction="rotation"
        )
        self.potential += stiffness * angle**2 / 2

    def add_roller(self, name):
        written, unit = self.direction()
        self.add("support", at=name, type="roller", direction=written)
        self.constraints.append(self.shift(name).dot(unit))

    def add_elements(self):
        name, mass = self.point_name(), self.amount()
        self.add("mass", at=name, m=mass)
        self.add_inertia(self.moving[name], self.frame, mass, 0)

        name, (written, unit), k = self.point_name(), self.direction(), 1000 * self.amount()
        self.add("spring", at=name, k=k, direction=written)
        self.potential += k * self.shift(name).dot(unit) ** 2 / 2

        first, second = self.generator.sample(sorted(self.moving), 2)
        if length := math.dist(*(self.model["points"][end] for end in (first, second))):
            self.add("spring", at=first, to=second, k=k)
            chord = self.moving[first] - self.moving[second]
            self.potential += k * (sp.sqrt(chord.dot(chord)) - length) ** 2 / 2

        name, (written, unit), c = self.point_name(), self.direction(), self.amount()
        self.add("damper", at=name, c=c, direction=written)
        point = self.point(self.moving[name])
        self.forces.append((point, -c * point.vel(self.frame).dot(unit) * unit))

        name, (written, unit), p = self.point_name(), self.direction(), 10 * self.amount()
        self.add("preload", at=name, p=p, direction=written)
        self.potential -= p * self.shift(name).dot(unit)

    def slopes(self, expressions):
        at_rest = dict.fromkeys(self.q, 0)
        rows = [[float(one.diff(q).subs(at_rest)) for q in self.q] for one in expressions]
        return np.reshape(rows, (-1, len(self.q)))


def random_assembly(seed):
    """A model's keys, and its m, c, k − k_G, p and L."""
    one = Assembly(random.Random(seed))
    one.model |= {"gravity": True, "points": {"O": [0, 0]}, "coordinates": {}}
    one.moving["O"] = me.Vector(0)
    one.add("support", at="O", type="pin")
    for _ in range(one.generator.randint(1, 3)):
        one.add_body()
    for name in one.generator.sample(sorted(one.moving)[1:], one.generator.randrange(len(one.q))):
        one.add_roller(name)
    if np.linalg.matrix_rank(np.vstack([one.slopes(one.constraints), 0 * one.slopes(one.q)])) < len(
        one.constraints
    ):
        return random_assembly(seed + 1000)
    one.add_elements()
    measures = _coordinates(one)

    # Preloads along the coordinates put the drawn position in equilibrium.
    held = [*one.constraints, *measures]
    reactions = np.linalg.solve(one.slopes(held).T, one.slopes([one.potential])[0])
    for coordinate, force in zip(
        one.model["coordinates"].values(), reactions[len(one.constraints) :], strict=True
    ):
        one.add("preload", p=float(force), **coordinate)
    potential = one.potential - sum(float(r) * h for r, h in zip(reactions, held, strict=True))
    basis = np.linalg.inv(one.slopes(held))[:, len(one.constraints) :]

    name, (written, unit) = one.point_name(), one.direction()
    one.add("load", at=name, p=7, direction=written)
    load = 7 * one.slopes([one.shift(name).dot(unit)])[0]
    rates = [q.diff() for q in one.q]
    momentum = me.linear_momentum(one.frame, *one.bodies).dot(one.frame.x)
    at_rest = dict.fromkeys([*rates, *one.q], 0)
    excitation = [float(momentum.diff(rate).subs(at_rest)) for rate in rates]

    lagrangian = me.kinetic_energy(one.frame, *one.bodies) - potential
    method = me.LagrangesMethod(lagrangian, one.q, forcelist=one.forces, frame=one.frame)
    equations = method.form_lagranges_equations()
    accelerations = [rate.diff() for rate in rates]
    state = sp.symbols(f"y:{3 * len(one.q)}")
    plain = me.msubs(equations, dict(zip([*accelerations, *rates, *one.q], state, strict=True)))
    linear = np.array(plain.jacobian(state).xreplace(dict.fromkeys(state, 0)), dtype=float)
    m, c, k = (basis.T @ part @ basis for part in np.hsplit(linear, 3))
    return one.model, (m, c, k, basis.T @ load, basis.T @ excitation)


def _coordinates(one):
    """As many independent displacements and rotations as there are freedoms."""
    measures = []
    while free := null_space(one.slopes([sp.S.Zero, *one.constraints, *measures])).size:
        name, (written, unit) = one.point_name(), one.direction()
        keys, measure = {"at": name, "direction": written}, one.shift(name).dot(unit)
        if one.generator.random() < 0.3:
            body = one.generator.randrange(len(one.q))
            at = one.model["body"][body]["points"][1]
            keys, measure = {"at": at, "body": f"b{body}", "direction": "rotation"}, one.q[body]
        rows = one.slopes([sp.S.Zero, *one.constraints, *measures, sp.S(measure)])
        if null_space(rows, 1e-9).size < free:
            one.model["coordinates"][f"Z{len(measures)}"] = keys
            measures.append(measure)
    return measures
