"""Share a fleet's work among threads."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from lsbp_ros.common import Ints, cores

_In = TypeVar("_In")
_Out = TypeVar("_Out")
# In links. A smaller part is not worth waking a thread for, and a larger one only takes memory.
_SMALLEST_PART, _LARGEST_PART = 4_000, 100_000


class Threads:
    """They start when first needed, and end when this is dropped."""

    def __init__(self, count: int | None) -> None:
        self._count = count or cores()
        self._pool = ThreadPoolExecutor(self._count, "lsbp")

    def divide(self, rows: Ints, links: int) -> list[Ints]:
        """Cut rows that have about this many links into equal parts, as many for each thread."""
        busy = min(self._count, max(links // _SMALLEST_PART, 1))
        each = max(math.ceil(links / busy / _LARGEST_PART), 1)
        return np.array_split(rows, min(busy * each, len(rows)))

    def map(self, work: Callable[[_In], _Out], items: Sequence[_In]) -> list[_Out]:
        if self._count == 1 or len(items) == 1:
            return [work(item) for item in items]
        return list(self._pool.map(work, items))
