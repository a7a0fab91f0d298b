"""Solutions as flat arrays, one row each: the form that kernels take. Users' code gets a `Population`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moea_cli.native.intrinsics import copy_bytes, row_address
from moea_cli.native.jit import Array, inline


class Solutions(NamedTuple):
    genes: Array
    objectives: Array
    violation: Array
    # Whether comparisons look at `violation`. It is recorded either way, to keep stored fronts feasible.
    constrained: bool

    @property
    def size(self) -> int:
        return len(self.genes)

    @property
    def compared_violation(self) -> Array:
        return self.violation if self.constrained else np.zeros(len(self.violation))

    def rows(self, which: slice | Array) -> "Solutions":
        """A view for a slice, a copy for indices or a mask."""
        if isinstance(which, np.ndarray) and which.dtype.kind == "i":
            # Several times as quick as indexing.
            genes, objectives = self.genes.take(which, axis=0), self.objectives.take(which, axis=0)
            return Solutions(genes, objectives, self.violation[which], self.constrained)
        return Solutions(self.genes[which], self.objectives[which], self.violation[which], self.constrained)

    def first(self, count: int) -> "Solutions":
        return self if count == len(self.genes) else self.rows(slice(count))

    def resized(self, size: int) -> "Solutions":
        """A copy, cut or padded with zeros."""
        copy = blank(size, self.genes.shape[1], self.objectives.shape[1], self.constrained)
        copy.assign(slice(min(size, self.size)), self.rows(slice(size)))
        return copy

    def assign(self, which: slice | Array | int, other: "Solutions") -> None:
        self.genes[which] = other.genes
        self.objectives[which] = other.objectives
        self.violation[which] = other.violation


def blank(size: int, words: int, objectives: int, constrained: bool) -> Solutions:
    genes = np.zeros((size, words), dtype=np.uint64)
    return Solutions(genes, np.zeros((size, objectives)), np.zeros(size), constrained)


def joined(parts: Sequence[Solutions]) -> Solutions:
    return Solutions(
        np.concatenate([part.genes for part in parts]),
        np.concatenate([part.objectives for part in parts]),
        np.concatenate([part.violation for part in parts]),
        parts[0].constrained,
    )


@inline
def copy_solution(target: Solutions, to: int, source: Solutions, row: int) -> None:
    copy_bytes(row_address(target.genes, to), row_address(source.genes, row), 8 * source.genes.shape[1])
    for m in range(source.objectives.shape[1]):
        target.objectives[to, m] = source.objectives[row, m]
    target.violation[to] = source.violation[row]


@inline
def violation_of(population: Solutions, row: int) -> float:
    return population.violation[row] if population.constrained else 0.0
