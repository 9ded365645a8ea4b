"""The part of the runtime that needs only NumPy, as text for a file that cannot import symdyn."""

import ast
from importlib.resources import files

_MODULES = ("types", "designs", "properties", "solver", "plain_linear", "plain_yielding", "plain")
_FROM_ERRORS = ("InputError", "nearest", "suggestion", "excerpt")


def embedded_runtime(with_quadrature: bool) -> str:
    """The definitions of those modules, without their docstrings and imports."""
    package = files("symdyn")
    errors = (package / "errors.py").read_text(encoding="utf-8")
    parts = [
        str(ast.get_source_segment(errors, node))
        for node in ast.parse(errors).body
        if getattr(node, "name", "") in _FROM_ERRORS
    ]
    for module in (*_MODULES, *["quadrature"] * with_quadrature):
        source = (package / "core" / f"runtime_{module}.py").read_text(encoding="utf-8")
        imports = [n for n in ast.parse(source).body if isinstance(n, ast.Import | ast.ImportFrom)]
        parts.append("\n".join(source.split("\n")[imports[-1].end_lineno :]).strip())
    return "\n\n\n".join(parts)
