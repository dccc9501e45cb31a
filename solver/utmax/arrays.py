"""Names for the array types that the solver passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]

NONE = -1
"""In an array of indices: no link, or no node."""

Record = Any
"""One row of a structured array. Kernels read its fields as attributes."""

Records = Any
"""A structured array."""
