"""Generated Python as a module in memory. A worker of a sweep needs this, but not SymPy."""

from functools import lru_cache
from types import ModuleType


@lru_cache(maxsize=8)
def module_from(source: str) -> ModuleType:
    """Run text that `generate` wrote, in which a user's words are only comments and strings."""
    module = ModuleType("solver")
    exec(compile(source, "<generated solver>", "exec"), vars(module))
    return module
