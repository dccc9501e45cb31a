"""Says in a sentence that this processor or system cannot run something, where a library would crash."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from asra.errors import UnsupportedMachineError

# polars gives this warning just before it runs an instruction that the processor lacks.
_POLARS_WARNING = "Missing required CPU features"
_NUMPY_ERROR = "NumPy was built with baseline optimizations"


@contextmanager
def refusing_unsupported_machines() -> Iterator[None]:
    """Libraries are imported when first needed, so this goes around the whole piece of work."""
    warnings.filterwarnings("error", _POLARS_WARNING, RuntimeWarning)
    try:
        yield
    except (RuntimeWarning, RuntimeError, ModuleNotFoundError) as error:
        if str(error).startswith(_POLARS_WARNING):
            sentence = (
                "this processor lacks instructions, such as AVX2, that the file readers need; "
                "run: pip install 'polars[rtcompat]'"
            )
        elif _NUMPY_ERROR in str(error):
            sentence = "this processor is older than x86-64-v2; in a virtual machine, pass the host's type on"
        elif getattr(error, "name", None) == "fcntl":
            sentence = "the service needs Linux or macOS; on Windows, run it in WSL or in its container"
        else:
            raise
        raise UnsupportedMachineError(sentence) from None
