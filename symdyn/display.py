"""How symdyn's objects show themselves in a notebook."""

from importlib import import_module


class Displayed:
    """A base class that gives IPython the object's sketch, mathematics or table."""

    def _repr_html_(self) -> str:
        # By name, and only now: the stages below the report must not depend on it.
        return str(import_module("symdyn.report.notebook").html_of(self))
