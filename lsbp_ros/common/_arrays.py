"""Array type names, and a faster way to copy rows."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The element type is for the reader: numpy's stubs lose it in most arithmetic.
Floats = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]
Complexes = NDArray[Any]


def put_rows(target: NDArray[Any], rows: Ints, values: NDArray[Any]) -> None:
    """`target[rows] = values`. numpy would copy a row piece by piece, several times slower."""
    alike = values.dtype == target.dtype and values.shape == (len(rows), *target.shape[1:])
    packed = values.flags.c_contiguous and target.flags.c_contiguous
    if alike and packed and not values.dtype.hasobject:
        whole = np.dtype((np.void, values.itemsize * math.prod(values.shape[1:])))
        target.view(whole).put(rows, values.view(whole))
    else:
        target[rows] = values
