"""Says in a sentence that this processor or system cannot run something, where a library would crash."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from asra.errors import UnsupportedMachineError

CPU_INFO = Path("/proc/cpuinfo")
# numpy's builds need these, and die at import without them. Some hypervisors hide them by default.
_X86_64_V2 = {"ssse3", "sse4_1", "sse4_2", "popcnt"}
# polars gives this warning just before it runs an instruction that the processor lacks.
_POLARS_WARNING = "Missing required CPU features"


@contextmanager
def refusing_unsupported_machines() -> Iterator[None]:
    """Libraries are imported when first needed, so this goes around the whole piece of work."""
    flags = _x86_flags()
    if "sse2" in flags and not flags >= _X86_64_V2:
        raise UnsupportedMachineError(
            "this processor lacks SSE4.2 or more of x86-64-v2; give a virtual machine the CPU type 'host'"
        )
    warnings.filterwarnings("error", _POLARS_WARNING, RuntimeWarning)
    try:
        yield
    except RuntimeWarning as warning:
        if not str(warning).startswith(_POLARS_WARNING):
            raise
        raise UnsupportedMachineError(
            "this processor lacks instructions, such as AVX2, that the file readers need; "
            "run: pip install 'polars[rtcompat]'"
        ) from None
    except ModuleNotFoundError as error:
        if error.name != "fcntl":
            raise
        raise UnsupportedMachineError(
            "the service needs Linux or macOS; on Windows, run it in WSL or in its container"
        ) from None


def _x86_flags() -> set[str]:
    """Empty on other processors, and on systems that do not list them."""
    with suppress(OSError), CPU_INFO.open(errors="replace") as lines:
        return set(next((line for line in lines if line.startswith("flags")), "").split())
    return set()
