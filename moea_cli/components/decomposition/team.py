"""Subproblems along given directions, which tell what each child gained and share their visits by that."""

import numpy as np

from moea_cli.components.allocation.payoff import Payoff
from moea_cli.components.decomposition.replacement import install
from moea_cli.components.decomposition.scalarizers import AugmentedTchebycheff
from moea_cli.components.decomposition.scalarizing import (
    FACTOR,
    IDEAL,
    Subproblems,
    measure,
    relative_gain,
    rescore,
    score_everywhere,
)
from moea_cli.components.decomposition.weights import neighbourhoods
from moea_cli.components.selection.distances import bounds_of, rescaled, squared_distances
from moea_cli.components.solutions import Solutions, joined
from moea_cli.native.jit import Array, kernel, pinned
from moea_cli.native.lanes import first_equal
from moea_cli.native.vector_math import maximum

_NEIGHBOURS = 0.15
_LEAST_COMPONENT = 1e-4
_AUGMENTATION = 0.001
_MEMORY = 0.95
_GREATEST = np.finfo(float).max


@pinned
@kernel
def _place(
    subproblems: Subproblems, members: Solutions, children: Solutions, scores: Array, places: Array, gains: Array
) -> None:
    """Best-match replacement (GRA paper, algorithm 3). Where violations differ, the gain is theirs."""
    rescore(subproblems, members.objectives)
    for child in range(len(children.genes)):
        measure(subproblems, children.objectives, child)
        score_everywhere(subproblems, scores)
        for j in range(len(scores)):
            scores[j] = relative_gain(subproblems.values[j], scores[j])
        for j in range(len(scores) if members.constrained else 0):
            old, new = members.violation[j], children.violation[child]
            scores[j] = scores[j] if new == old else 1 - new / old if new < old else -1.0

        best = maximum(scores)
        if best >= 0:
            places[child], gains[child] = first_equal(scores, best), min(best, 1.0)
            install(subproblems, members, places[child], children, child)


class Team:
    """One solution for each direction. A `strict` team puts feasibility first, and any other ignores constraints.

    `floor` is the share of the visits that all subproblems get alike.
    """

    def __init__(self, directions: Array, initial: Solutions, strict: bool, floor: float) -> None:
        self._fixed, self._floor = directions, floor
        self.members = initial.rows(np.arange(len(directions)) % initial.size)._replace(constrained=strict)
        self._frame = np.ones((4, directions.shape[1]))
        self._ideal, self._feasible = np.full(directions.shape[1], np.inf), False
        self._follow_ideal(initial)
        self._direct(directions)

    def _direct(self, directions: Array) -> None:
        size, objectives = directions.shape
        self.neighbours = neighbourhoods(directions, min(size, max(3, int(_NEIGHBOURS * size))))
        # For each subproblem, the nearest of the fixed ones.
        self.homes = squared_distances(directions, self._fixed).argmin(axis=1)
        self.payoff = Payoff(size, self._floor, _MEMORY, per_use=False)

        scalarizer = AugmentedTchebycheff(rho=min(1.0, _AUGMENTATION * objectives))
        weights, self._scores = 1 / np.maximum(directions, _LEAST_COMPONENT), np.empty(size)
        self._subproblems = scalarizer.subproblems(
            scalarizer.bind(objectives), weights, self.neighbours, self._frame, True
        )

    def _follow_ideal(self, children: Solutions) -> None:
        """A strict team's ideal point is that of the feasible solutions, once there are any."""
        points = children.objectives
        if self.members.constrained:
            feasible = children.violation <= 0
            if not self._feasible and feasible.any():
                self._ideal[:], self._feasible = np.inf, True
            points = points[feasible] if self._feasible else points
        np.minimum(self._ideal, bounds_of(points)[0], out=self._ideal)

    def offer(self, children: Solutions, ranges: Array, margin: float) -> Array:
        """Returns each child's relative gain. Distances count from `margin` ranges below the ideal point."""
        self._follow_ideal(children)
        with np.errstate(over="ignore"):
            self._frame[IDEAL], self._frame[FACTOR] = np.maximum(self._ideal - margin * ranges, -_GREATEST), 1 / ranges

        places, gains = np.zeros(children.size, dtype=np.int64), np.zeros(children.size)
        _place(self._subproblems, self.members, children, self._scores, places, gains)
        self.payoff.record(places, gains)
        return gains

    def aim_at(self, targets: Solutions) -> None:
        """Beside the fixed subproblems, there is from now on one through each target, which starts with it."""
        offsets = rescaled(targets.objectives, self._frame[IDEAL], 1 / self._frame[FACTOR]).clip(1e-100)
        self.members = joined([self.members.first(len(self._fixed)), targets])
        self._direct(np.vstack([self._fixed, offsets / offsets.sum(axis=1, keepdims=True)]))
