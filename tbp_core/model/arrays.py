"""These are short names for the arrays that the model passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]

NONE = -1
"""In an array of indices, it stands for no area, stand or neighbour."""

TINY = 1e-9
"""Minutes or bags below this are rounding noise."""
