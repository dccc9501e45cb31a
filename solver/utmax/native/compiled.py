"""How kernels are compiled, and where they are kept.

Numba's own cache goes stale when a function in another file changes, and cannot be read-only. So
ours lives in a folder named after a hash of all kernel sources and of the compiler's versions.
"""

import contextlib
import hashlib
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[1]


def _find_cache_folder() -> Path:
    digest = hashlib.sha256(f"{sys.version_info[:2]} {numba.__version__} {np.__version__}".encode())
    for path in sorted(_PACKAGE.rglob("*.py")):
        source = path.read_bytes()
        has_kernels = re.search(rb"^@(kernel|step|inline)", source, re.MULTILINE)
        if has_kernels or path.name in ("arrays.py", "compiled.py", "problem.py"):
            digest.update(source)
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(os.environ.get("UTMAX_CACHE_DIR") or Path(user_cache, "utmax"), digest.hexdigest()[:16])


CACHE_FOLDER = _find_cache_folder()


@cache
def _stamp_of(folder: Path) -> str:
    """A kernel of another package also goes stale with the files beside it."""
    sources = [] if folder.is_relative_to(_PACKAGE) else sorted(folder.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16] if sources else ""


class _Locator(caching._CacheLocator):  # type: ignore[misc]
    def __init__(self, stamp: str) -> None:
        self._stamp = stamp

    @classmethod
    def from_function(cls, function: object, path: str) -> "_Locator":
        return cls(_stamp_of(Path(path).parent))

    def get_cache_path(self) -> str:
        return str(CACHE_FOLDER / self._stamp)

    def get_source_stamp(self) -> str:
        return CACHE_FOLDER.name + self._stamp

    def get_disambiguator(self) -> str:
        return ""


class _CacheFormat(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = (_Locator,)


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """A folder that cannot be used costs a compilation, not a solve."""

    _impl_class = _CacheFormat

    def load_overload(self, signature: object, context: object) -> object:
        with contextlib.suppress(OSError):
            return super().load_overload(signature, context)
        return None

    def save_overload(self, signature: object, result: object) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)


KERNELS: list[Any] = []


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL, and may allocate."""
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=True)(function)
    dispatcher._cache = _Cache(function)
    if function.__module__.startswith("utmax."):
        KERNELS.append(dispatcher)
    return cast(Function, dispatcher)


def step(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, so it counts no references."""
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True, "_nrt": False}
    dispatcher = numba.njit(**options)(function)
    specialise = dispatcher.get_call_template
    # Numba would compile it again for each width of integer and each literal that it is called with.
    dispatcher.get_call_template = lambda args, keywords: specialise([_widen(arg) for arg in args], keywords)
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """Paste a function into its callers. That saves passing its arrays, and it may return a slice."""
    return cast(Function, numba.njit(inline="always")(function))


def _widen(argument: Any) -> Any:
    return numba.int64 if isinstance(argument, numba.types.Integer) else numba.types.unliteral(argument)
