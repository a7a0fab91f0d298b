"""The data of a next release problem, whichever file it came from."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Backlog:
    """Satisfaction is the sum of the chosen `values`, plus the profit of each customer served in full."""

    names: tuple[str, ...]
    costs: np.ndarray
    values: np.ndarray
    # Pairs (requirement, its prerequisite), counted from 0.
    prerequisites: tuple[tuple[int, int], ...] = ()
    # Pairs (profit, the requirements asked for).
    customers: tuple[tuple[int, tuple[int, ...]], ...] = ()
