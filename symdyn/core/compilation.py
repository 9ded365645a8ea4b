"""Numba compilation that is cached where it can be, and still works where it cannot."""

import contextlib
import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from symdyn.errors import InputError

Decorator = Callable[[Callable[..., Any]], Any]

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
# Code that makes no arrays needs no reference counts, which are atomic and so slow in a loop.
_LEAN = {"fastmath": {"contract"}, "_nrt": False}


def kernel(**options: Any) -> Decorator:
    """`numba.njit` with a disk cache, released GIL and NumPy's division."""

    def compile_lazily(function: Callable[..., Any]) -> Any:
        dispatcher: Any = numba.njit(**{**_OPTIONS, **options})(function)
        # It fails if neither the install nor the user's cache folder is writable.
        with contextlib.suppress(RuntimeError, OSError):
            dispatcher._cache = _KernelCache(function, counts_references=options.get("_nrt", True))
        return dispatcher

    return compile_lazily


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A kernel that works in its caller's arrays and makes none, with multiply-adds fused."""
    return _refuse if numba.config.DISABLE_JIT else kernel(**_LEAN)(function)  # type: ignore[attr-defined]


def _refuse(*_: object) -> None:
    raise InputError("symdyn's kernels run only when compiled. Unset NUMBA_DISABLE_JIT.")


def subroutine(function: Callable[..., Any]) -> Any:
    """A part of lean kernels. Python cannot call it, which halves the time it takes to compile."""
    return numba.njit(**_OPTIONS, **_LEAN, no_cpython_wrapper=True)(function)  # type: ignore[call-overload]


def inlined(function: Callable[..., Any]) -> Any:
    """A subroutine that is always merged into its caller, so that lanes stay in registers."""
    return numba.njit(**_OPTIONS, **_LEAN, no_cpython_wrapper=True, forceinline=True)(function)  # type: ignore[call-overload]


class _KernelCache(FunctionCache):
    """Numba's cache, made to notice a change in a callee, to load quickly and never to fail."""

    def __init__(self, function: Callable[..., Any], counts_references: bool) -> None:
        super().__init__(function)
        self._counts_references = counts_references
        # Numba stamps a kernel with its own file only, though its callees are compiled into it.
        self._cache_file._source_stamp = _stamp(Path(function.__code__.co_filename))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import all that its compiler knows, SciPy's BLAS included. That takes
        # longer than importing Numba, and finished machine code needs none of it.
        try:
            with global_compiler_lock:
                if self._counts_references:
                    rtsys.initialize(target_context)
                return self._load_overload(sig, target_context)
        except Exception:  # A damaged cache is a missing one.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # A full disk must not lose the result.
            super().save_overload(sig, data)


@functools.cache
def _stamp(source: Path) -> bytes:
    """A digest of a module and of every module beside it that it imports, however indirectly."""
    texts: dict[str, bytes] = {}
    waiting = [source]
    while waiting:
        path = waiting.pop()
        if path.name not in texts and path.is_file():
            texts[path.name] = path.read_bytes()
            waiting += [path.with_name(f"{name}.py") for name in _imported(texts[path.name])]
    return hashlib.sha256(b"".join(texts[name] for name in sorted(texts))).digest()


@functools.cache
def _imported(text: bytes) -> set[str]:
    """Every word of the import statements: more than the modules' names, and never fewer."""
    statements = re.findall(rb"^ *(?:from [\w.]+ )?import (?:\([^)]*|.*)", text, re.MULTILINE)
    return {word.decode() for word in re.findall(rb"\w+", b" ".join(statements))}
