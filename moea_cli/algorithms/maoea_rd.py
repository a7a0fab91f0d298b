import math

import numpy as np

from moea_cli.algorithms.base import Algorithm, Generations
from moea_cli.components.normalising import Scale
from moea_cli.components.population import Population
from moea_cli.components.search import Search
from moea_cli.components.selection.archive import admit
from moea_cli.components.selection.distances import bounds_of, normalised, squared_distances, squared_separations
from moea_cli.components.selection.hyperplane import achievements
from moea_cli.components.selection.ranking import pareto_ranks
from moea_cli.components.selection.sorting import sorted_order
from moea_cli.components.solutions import Solutions
from moea_cli.native.intrinsics import smaller
from moea_cli.native.jit import Array, allocating_kernel
from moea_cli.native.lanes import first_equal, first_least
from moea_cli.native.vector_math import minimum


@allocating_kernel
def classify(scores: Array) -> Array:
    """Equal classes, one per axis: each solution asks for its best open class, which keeps its best."""
    axes, n = scores.shape
    capacity, classes, filled = n // axes, np.full(n, -1), np.zeros(axes, dtype=np.int64)
    rows, keys = np.empty(n, dtype=np.int64), np.empty((n, 1))
    for _ in range(axes):
        for i in range(n):
            for axis in range(axes if classes[i] < 0 else 0):
                if filled[axis] < capacity and (classes[i] < 0 or scores[axis, i] < scores[classes[i], i]):
                    classes[i] = axis
        for axis in range(axes):
            count = 0
            for i in range(n if filled[axis] < capacity else 0):
                rows[count], keys[count, 0] = i, scores[axis, i]
                count += classes[i] == axis
            filled[axis] = max(filled[axis], count)
            if count > capacity:
                for k in sorted_order(keys[:count], 0)[capacity:]:
                    classes[rows[k]] = -1
    return classes


def target_rows(objectives: Array, scale: Scale) -> Array:
    """The best solution of each class along its own axis."""
    scores = achievements(scale.apply(objectives, bounds_of(objectives)[0]))
    return np.where(classify(scores) == np.arange(len(scores))[:, None], scores, np.inf).argmin(axis=1)


@allocating_kernel
def thin_pairs(distances: Array, count: int) -> Array:
    """Drops one of the closest pair, and ignores its neighbours until the list of pairs has run out."""
    n = len(distances)
    removed, listed, nearest = np.zeros(n), np.full(n, np.inf), np.zeros(n, dtype=np.int64)
    row = np.empty(n)
    for _ in range(n - count):
        if minimum(listed) == np.inf:
            for i in range(n):
                for j in range(n):
                    row[j] = distances[i, j] + removed[j]
                least = minimum(row)
                listed[i], nearest[i] = smaller(least, 1e300) + removed[i], first_equal(row, least)
        victim = first_least(listed)
        removed[victim] = listed[victim] = np.inf
        for i in range(n):
            listed[i] = np.inf if nearest[i] == victim else listed[i]
    return removed == 0


def diversity_selection(objectives: Array, violation: Array, targets: Array, count: int, scale: Scale) -> Array:
    """Fills the box below the targets evenly; infeasible solutions count as outside it, and come last."""
    keep = (objectives <= targets.max(axis=0)).all(axis=1) & (violation <= 0)
    inside, points, targets = np.flatnonzero(keep), scale.apply(objectives), scale.apply(targets)
    if len(inside) <= count:
        a, b = np.triu_indices(len(targets))
        outside = np.flatnonzero(~keep)
        remoteness = squared_distances((targets[a] + targets[b]) / 2, points[outside]).min(axis=0)
        keep[outside[np.lexsort((remoteness, violation[outside]))[: count - len(inside)]]] = True
        return keep
    ranks = pareto_ranks(objectives[inside], violation[inside])
    front, dominated = inside[ranks == 0], inside[ranks > 0]
    keep[dominated] = False
    if len(front) <= count:
        remoteness = squared_distances(points[front], points[dominated]).min(axis=0)
        keep[dominated[np.argsort(-remoteness, kind="stable")[: count - len(front)]]] = True
    else:
        points = normalised(points[front], by=np.concatenate((points, targets)))
        keep[front] = thin_pairs(squared_separations(points, False), count)
    return keep


def _merged(population: Solutions, children: Solutions) -> tuple[Array, Array]:
    violation = np.concatenate((population.compared_violation, children.compared_violation))
    return np.concatenate((population.objectives, children.objectives)), violation


class MaoeaRd(Algorithm):
    """MaOEA-R&D: half the budget finds the front's corners, the other half fills the space between."""

    source = "He and Yen, IEEE TEVC 20(1), 2016"
    encodings = ("real", "integer")

    def fit_population(self, size: int, objectives: int) -> int:
        return objectives * max(2, math.ceil(size / objectives))

    def run(self, search: Search) -> Generations:
        population = search.random_population(self.size)[:]
        solutions, scale = population.solutions, search.scale
        yield population
        while search.progress < 0.5:
            self._reduce(search, population)
            yield population
        targets = self._restart_at_targets(search, solutions)
        yield population
        while search.running:
            children = search.breed(population, search.integers(self.size, self.size + 1), self.size).solutions
            keep = diversity_selection(*_merged(solutions, children), targets, self.size, scale)
            admit(solutions, self.size, children, keep)
            candidates = np.concatenate((solutions.objectives, targets))
            targets = candidates[target_rows(candidates, scale)]
            yield population

    def _reduce(self, search: Search, population: Population) -> None:
        """Each class breeds within itself and keeps its best along its axis."""
        solutions = population.solutions
        ideal = bounds_of(solutions.objectives)[0]
        classes, share = (
            classify(achievements(search.scale.apply(solutions.objectives, ideal))),
            self.size // len(ideal),
        )
        litters = np.repeat(np.arange(len(ideal)), share - share % 2)
        parents = np.argsort(classes, kind="stable")[litters * share + search.integers(share, len(litters))]
        children = search.breed(population, parents, len(parents)).solutions
        objectives, violation = _merged(solutions, children)
        classes = np.concatenate((classes, litters[: children.size]))
        scores = achievements(search.scale.apply(objectives, ideal))[classes, np.arange(len(classes))]
        order, keep = np.lexsort((scores, violation, classes)), np.empty(len(classes), dtype=np.bool_)
        keep[order] = np.arange(len(order)) - np.searchsorted(classes[order], classes[order]) < share
        admit(solutions, self.size, children, keep)

    def _restart_at_targets(self, search: Search, population: Solutions) -> Array:
        encoding = search.encoding
        targets = population.rows(target_rows(population.objectives, search.scale))
        copies = search.nursery(self.size - targets.size)
        x = np.resize(encoding.values(targets.genes), (copies.size, encoding.size))
        normal = np.sqrt(-2 * np.log(search.uniform(x.size))) * np.cos(2 * np.pi * search.uniform(x.size))
        copies.genes[:] = search.moved_genes(x * (1 + normal.reshape(x.shape) / 5), x)
        population.assign(slice(targets.size), targets)
        population.assign(slice(targets.size, targets.size + copies.size), search.evaluated(copies).solutions)
        return targets.objectives
