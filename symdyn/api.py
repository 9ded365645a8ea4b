"""The objects that users hold. They tie the stages together, so no stage imports a later one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import sympy as sp

from symdyn.errors import InputError, excerpt
from symdyn.mechanics import derivation as stages
from symdyn.mechanics.derivation import Derivation
from symdyn.mechanics.ledger import Term
from symdyn.mechanics.properties import Properties, check_stability, has_numbers, properties_of
from symdyn.mechanics.stability import critical_load
from symdyn.model.description import describe
from symdyn.model.reading import read_model
from symdyn.model.structures import Model

Source = str | os.PathLike[str]


def _total(name: str, meaning: str) -> Any:
    return property(lambda system: system.derivation.total(name), doc=meaning)


class System:
    """The equation of motion m* Z'' + c* Z' + (k* − k_G*) Z = p*(t) − L* u_g''(t) of a model.

    Properties are SymPy expressions in the model's names, or matrices for several coordinates.
    """

    m = _total("m", "The generalized mass m*.")
    c = _total("c", "The generalized damping c*.")
    k = _total("k", "The generalized elastic stiffness k*.")
    kG = _total("kG", "The geometric stiffness k_G*, positive in compression.")
    p = _total("p", "The generalized load p*(t).")
    L = _total("L", "The earthquake excitation factor L*.")

    def __init__(self, model: Model, derivation: Derivation) -> None:
        self.model, self.derivation = model, derivation

    @property
    def omega2(self) -> sp.Expr | None:
        """ω² = (k* − k_G*)/m*. For several coordinates, see `numeric.omega`."""
        return self.derivation.omega2

    @property
    def terms(self) -> tuple[Term, ...]:
        """The ledger: each term has `property`, `element`, `part` and `value`."""
        return self.derivation.terms

    @property
    def coordinates(self) -> list[str]:
        return [coordinate.name for coordinate in self.derivation.coordinates]

    @property
    def condensed(self) -> Mapping[str, sp.Expr]:
        """Each coordinate without inertia, in terms of those that remain."""
        return self.derivation.reduced.relations

    @property
    def symbols(self) -> Mapping[str, sp.Symbol]:
        """The model's SymPy symbols by name."""
        return self.derivation.parameters.symbols

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.derivation.warnings

    @cached_property
    def critical_load(self) -> sp.Expr | None:
        """The value of the preload's name at buckling, where one name measures the preload."""
        critical = critical_load(self.derivation)
        return critical.value if critical else None

    @cached_property
    def numeric(self) -> Properties | None:
        """The properties in SI, once every name in them has a value."""
        return properties_of(self.derivation) if has_numbers(self.derivation) else None


def load(source: Source) -> Model:
    """Read and check a model file, or the bundled example of that name."""
    model = read_model(source)
    describe(model)
    return model


def derive(model: Model | Source, /, **values: Any) -> System:
    """Derive the equation of motion by virtual work.

    `values` replace entries of [parameters] as `--set` does: a bare number is in the model's units.
    """
    if isinstance(model, str | os.PathLike):
        model = read_model(model)
    if not isinstance(model, Model):
        raise InputError(
            f"{excerpt(model)} is not a model. Pass a file name, or a Beam or the like."
        )
    derivation = stages.derive(describe(model, values))
    check_stability(derivation)
    return System(model, derivation)
