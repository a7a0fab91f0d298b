"""What all archives share: their slots, and how newcomers take them."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from moea_cli.components.boundary import checked_count, checked_survivors
from moea_cli.components.population import Population, solutions_of
from moea_cli.components.search import Search
from moea_cli.components.selection.distances import columns_of, write_power_sums
from moea_cli.components.selection.ranking import crowding_selection
from moea_cli.components.solutions import Solutions, copy_solution
from moea_cli.native.jit import Array, allocating_kernel, pinned
from moea_cli.native.vector_math import minimum


@pinned
@allocating_kernel
def admit(slots: Solutions, size: int, children: Solutions, keep: Array) -> Array:
    """Keeps what the mask over members and children marks, moving as few rows as it can.

    Returns, for each slot now in use, the index in the mask of the solution that it holds.
    """
    count = 0
    for kept in keep:
        count += kept
    source, spare = np.empty(count, dtype=np.int64), len(keep)
    for slot in range(count):
        if slot < size and keep[slot]:
            source[slot] = slot
        elif size == 0 and count == len(keep):
            source[slot] = slot
            copy_solution(slots, slot, children, slot)
        else:
            spare -= 1
            while not keep[spare]:
                spare -= 1
            source[slot] = spare
            if spare >= size:
                copy_solution(slots, slot, children, spare - size)
            else:
                copy_solution(slots, slot, slots, spare)
    return source


@allocating_kernel
def _power_sums(points: Array) -> Array:
    sums, columns = np.empty((len(points), len(points))), columns_of(points)
    for i in range(len(points)):
        write_power_sums(sums[i], points[i], columns, 1 / len(columns))
        sums[i, i] = np.inf
    return sums


@allocating_kernel
def isolation_from(power_sums: Array, points: Array) -> Array:
    nearest = np.zeros(len(points))
    for i in range(len(points) if len(points) > 1 else 0):
        nearest[i] = minimum(power_sums[i, : len(points)]) ** points.shape[1]
    return nearest


class Archive:
    """At most `capacity` solutions, by default as many as it starts with. Subclasses say which survive."""

    # As for a `Part`, of the keyword arguments after `capacity`.
    flat: ClassVar[dict[str, str]] = {}
    # A selection may leave each candidate's front and score here, for `fitness`.
    merits: tuple[Array, Array] | None = None

    def __init__(self, search: Search, initial: Population, capacity: int | None = None) -> None:
        size = solutions_of(initial, search.encoding).size
        self.search, self._capacity = search, checked_count(size if capacity is None else capacity, "capacity", 1)
        self._slots = search.blank(self._capacity)
        self._members = Population(self._slots.first(0), search.encoding)
        self.update(initial)

    @property
    def capacity(self) -> int:
        return self._capacity

    @property
    def members(self) -> Population:
        """The next update overwrites it."""
        return self._members

    def select(self, objectives: Array, violation: Array) -> ArrayLike:
        """The survivors, as a mask or as row numbers. The members' rows come first, then the newcomers'."""
        raise NotImplementedError

    def fitness(self) -> tuple[Array, Array]:
        """Each member's front, and its score within the front: by default, the crowding distance."""
        if self.merits is not None:
            return self.merits[0][self.source], self.merits[1][self.source]
        members = self._members.solutions
        return crowding_selection(members.objectives, members.compared_violation, members.size)[1:]

    def isolation(self) -> Array:
        """Each member's distance to the nearest other one, in the AG paper's Lp norm with p = 1/M."""
        points = self.search.scale.apply(self._members.solutions.objectives)
        return isolation_from(_power_sums(points), points)

    def update(self, children: Population) -> Array:
        """Merges the children in, and returns a mask of those that survived.

        Afterwards `source` holds each member's row among the former members and the children.
        """
        members, newcomers = self._members.solutions, solutions_of(children, self.search.encoding)
        size = len(members.genes)
        if not size and not newcomers.size:
            self.source = np.zeros(0, dtype=np.int64)
            return np.zeros(0, dtype=np.bool_)
        if newcomers.genes is self._slots.genes or newcomers.genes.base is self._slots.genes:
            newcomers = newcomers.resized(newcomers.size)
        self.newcomers, self.merits = newcomers, None

        objectives = np.concatenate((members.objectives, newcomers.objectives))
        if members.constrained:
            violation = np.concatenate((members.violation, newcomers.violation))
        else:
            violation = np.zeros(len(objectives))
        keep = checked_survivors(self.select(objectives, violation), len(violation), self._capacity)
        self.source = admit(self._slots, size, newcomers, keep)
        if len(self.source) != size:
            self._members = Population(self._slots.first(len(self.source)), self.search.encoding)
        return keep[size:]
