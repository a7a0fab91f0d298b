"""One visit to a tour subproblem: iterated 3-opt on its weighted sum, then Pareto local search."""

from typing import NamedTuple

import numpy as np

from moea_cli.components.local_search.chains import new_chains, offer_chains, reduce_weights
from moea_cli.components.local_search.grid_archive import (
    INSERTED,
    SIZE,
    GridArchive,
    Values,
    admits,
    best_row,
    insert,
    next_unexplored,
    offer,
    values_at,
    weighted,
)
from moea_cli.components.local_search.meter import READS, charge, exhausted
from moea_cli.components.local_search.tour_moves import (
    CANDIDATES,
    MOST_MOVES,
    ORDER,
    POSITION,
    Graph,
    apply_move,
    beside,
    cost,
    exchanged,
    find_moves,
    reverse,
    values_after,
    wrapped,
)
from moea_cli.native.intrinsics import copy_bytes, row_address, signed
from moea_cli.native.jit import Array, inline, kernel, pinned
from moea_cli.native.random import below, uniform, uniforms
from moea_cli.problems.tours import Tours

_LONGEST_KICKED_SEGMENT = 30
_EXPLORED_PER_VISIT = 60
# As shares of the tour's mean edge: how far above its best the iterated search may drift, and how much worse
# than a member a neighbour may be and still be tested against the archive.
_DRIFT = 0.5
_SLACK = 0.4
# Each search for chains draws its slack from up to this share.
_CHAIN_SLACK = 0.6
_CHAINED_PER_VISIT, _ITERATIONS_AT_CORNERS = 3, 5
# With asymmetric costs: the least share of the reads for either kind of visit, and how their records fade.
_LEAST_SHARE, _MEMORY = 0.15, 0.995


class Workspace(NamedTuple):
    tour: Array
    saved: Array
    moves: Array
    # The cities whose don't-look bit is off, as a stack and as flags.
    waiting: Array
    awake: Array


@kernel
def _weigh(graph: Graph, weight: Array, lows: Array) -> None:
    """Fills in the weighted costs, less their minimum."""
    n, w = len(graph.weights), graph.weights
    for b in range(n):
        for a in range(n):
            value, start, end = 0.0, b if graph.symmetric else a, a if graph.symmetric else b
            for m in range(graph.objectives):
                value += weight[m] * (cost(graph, start, end, m) - lows[m])
            w[b, a] = int(value)


@kernel
def _list_candidates(graph: Graph) -> None:
    n, w, size = len(graph.weights), graph.weights, graph.candidates.shape[1]
    for b in range(n):
        listed, candidates = 0, graph.candidates[b]
        for a in range(n):
            if a != b and (listed < size or w[b, a] < w[b, candidates[size - 1]]):
                place, listed = min(listed, size - 1), min(listed + 1, size)
                while place > 0 and w[b, candidates[place - 1]] > w[b, a]:
                    candidates[place], place = candidates[place - 1], place - 1
                candidates[place] = a


@inline
def _copy(target: Array, source: Array) -> None:
    copy_bytes(row_address(target, 0), row_address(source, 0), 2 * source.size)


@kernel
def _load(graph: Graph, tour: Array, genes: Array, row: int) -> float:
    """Returns the tour's mean weighted edge."""
    n, total = len(graph.weights), 0.0
    copy_bytes(row_address(tour, ORDER), row_address(genes, row), 2 * n)
    for place in range(n):
        tour[POSITION, tour[ORDER, place]] = place
        total += graph.weights[tour[ORDER, place], tour[ORDER, wrapped(place - 1, n)]]
    return total / n


@inline
def _wake(space: Workspace, city: int, count: int) -> int:
    space.waiting[count] = city
    count += not space.awake[city]
    space.awake[city] = True
    return count


@kernel
def _descend(graph: Graph, space: Workspace, meter: Array, values: Values, count: int) -> Values:
    """Takes improving moves until none of the `count` waiting cities, or of those woken since, has one."""
    while count:
        count -= 1
        city = space.waiting[count]
        space.awake[city] = False
        if find_moves(graph, space.tour, meter, city, signed(0), space.moves):
            values = values_after(graph, values, space.moves[0])
            apply_move(space.tour, len(graph.weights), space.moves[0], graph.symmetric)
            for k in range(1, 7):
                count = _wake(space, space.moves[0, k], count)
    return values


@kernel
def _kick(rng: Array, graph: Graph, space: Workspace, values: Values) -> tuple[Values, int]:
    """A double bridge: three short adjacent segments swap their order, each keeping its direction."""
    n, tour, count = len(graph.weights), space.tour, 0
    longest, start = max(1, min(_LONGEST_KICKED_SEGMENT, (n - 1) // 3)), below(rng, n)
    one, two, three = 1 + below(rng, longest), 1 + below(rng, longest), 1 + below(rng, longest)
    cuts = (start, wrapped(start + one, n), wrapped(start + one + two, n), wrapped(start + one + two + three, n))
    for k in range(4):
        end, other = signed(tour[ORDER, cuts[k]]), signed(tour[ORDER, cuts[(k + 2) & 3]])
        values = exchanged(graph, values, beside(tour, n, end, -1), beside(tour, n, other, -1), end)
        count = _wake(space, beside(tour, n, end, -1), _wake(space, end, count))
    reverse(tour, n, start, one + two + three)
    for length in (three, two, one):
        reverse(tour, n, start, length)
        start = wrapped(start + length, n)
    return values, count


@pinned
@kernel
def _iterate(
    rng: Array, graph: Graph, space: Workspace, meter: Array, archive: GridArchive, subproblem: int, weight: Array
) -> None:
    """n kicks from the best known tour. Every kicked tour and every local optimum is offered to the archive."""
    n, row, count = len(graph.weights), best_row(archive, weight), 0
    drift = _DRIFT * _load(graph, space.tour, archive.solutions.genes, row)
    values = accepted = values_at(archive, row)
    for city in range(n):
        count = _wake(space, city, count)
    record = np.inf
    for _ in range(n + 1):
        values = _descend(graph, space, meter, values, count)
        offer(archive, subproblem, values, row_address(space.tour, ORDER))
        if weighted(weight, values) <= max(record + drift * uniform(rng), weighted(weight, accepted)):
            accepted, record = values, min(record, weighted(weight, values))
            _copy(space.saved, space.tour)
        else:
            _copy(space.tour, space.saved)
        if n < 4 or not charge(meter, 8):
            break
        values, count = _kick(rng, graph, space, accepted)
        offer(archive, subproblem, values, row_address(space.tour, ORDER))
    for city in range(n):
        space.awake[city] = False


@pinned
@kernel
def _explore(
    graph: Graph, space: Workspace, meter: Array, archive: GridArchive, subproblem: int, weight: Array
) -> None:
    """Pareto local search from the members that belong to the subproblem."""
    n = len(graph.weights)
    for _ in range(_EXPLORED_PER_VISIT):
        row = next_unexplored(archive, subproblem, weight)
        if row < 0 or exhausted(meter):
            break
        values, slack = (
            values_at(archive, row),
            1 + int(_SLACK * _load(graph, space.tour, archive.solutions.genes, row)),
        )
        for city in range(n):
            for k in range(find_moves(graph, space.tour, meter, city, slack, space.moves)):
                neighbour = values_after(graph, values, space.moves[k])
                if admits(archive, neighbour):
                    _copy(space.saved, space.tour)
                    apply_move(space.saved, n, space.moves[k], graph.symmetric)
                    insert(archive, neighbour, row_address(space.saved, ORDER))


class TourSearch:
    def __init__(self, problem: Tours, rng: Array, meter: Array) -> None:
        costs, (n, _, objectives) = problem.costs, problem.costs.shape
        self._rng, self._meter = rng, meter
        self._lows = costs.min(axis=(0, 1)).astype(np.int64)
        self._ranges = costs.max(axis=(0, 1)) - self._lows
        self.offsets, self.divisors = np.zeros(objectives), np.array(problem.units)
        # Weights are spread evenly over objectives measured in their typical edge.
        self.scales = np.maximum(costs[:: 1 + n // 100].mean(axis=(0, 1)) - self._lows, 1e-9)

        self._graph = Graph(
            weights=np.zeros((n, n), dtype=np.int32),
            candidates=np.zeros((n, min(CANDIDATES, n - 1)), dtype=np.uint16),
            symmetric=np.array_equal(costs, costs.transpose(1, 0, 2)),
            costs=costs.ctypes.data,
            cost_bytes=costs.itemsize,
            objectives=objectives,
        )
        self._space = Workspace(
            tour=np.zeros((2, 4 * problem.encoding.words), dtype=np.uint16),
            saved=np.zeros((2, 4 * problem.encoding.words), dtype=np.uint16),
            moves=np.zeros((MOST_MOVES, 7), dtype=np.int64),
            waiting=np.zeros(n + 1, dtype=np.int64),
            awake=np.zeros(n, dtype=np.bool_),
        )
        self._chains = new_chains(n)
        # For the usual visits and those by chains: the members that they added, and their reads.
        self._record = np.zeros((2, 2))

    def visit(self, archive: GridArchive, subproblem: int, weight: Array, pareto: bool) -> None:
        graph, meter = self._graph, self._meter
        before = archive.counts[INSERTED], meter[READS]
        if not _pay_for_weighing(meter, graph.weights.size):
            return
        weight = weight * 2**30 / max((weight[: len(self._ranges)] * self._ranges).sum(), 1e-9)
        _weigh(graph, weight, self._lows)
        _list_candidates(graph)

        corner = subproblem < graph.objectives
        by_chains = pareto and not graph.symmetric and (corner or self._chains_are_due())
        if by_chains:
            self._follow_chains(archive, subproblem, weight)
        else:
            _iterate(self._rng, graph, self._space, meter, archive, subproblem, weight)
            if pareto:
                _explore(graph, self._space, meter, archive, subproblem, weight)
        if pareto and not graph.symmetric and not corner:
            self._record *= _MEMORY
            self._record[int(by_chains)] += archive.counts[INSERTED] - before[0], meter[READS] - before[1]

    def _chains_are_due(self) -> bool:
        """The kind of visit that lately added more members for its reads gets all but the other's least share."""
        (usual_gain, usual_reads), (gain, reads) = self._record.tolist()
        share = 1 - _LEAST_SHARE if gain * usual_reads > usual_gain * reads else _LEAST_SHARE
        return bool(reads < share * (reads + usual_reads))

    def _follow_chains(self, archive: GridArchive, subproblem: int, weight: Array) -> None:
        """From the best member for the weight, and then from random ones that are nearly as good."""
        graph, meter, tour, genes = self._graph, self._meter, self._space.tour, archive.solutions.genes
        if not _pay_for_weighing(meter, graph.weights.size):
            return
        edge = _load(graph, tour, genes, int(_members_within(archive, weight, 0.0)[0]))
        reduce_weights(graph, self._chains, meter)
        _list_candidates(graph)
        # An extreme has few members near it to start from, so the corners look for better ones first.
        for _ in range(_ITERATIONS_AT_CORNERS if subproblem < graph.objectives else 0):
            _iterate(self._rng, graph, self._space, meter, archive, subproblem, weight)
        for turn, (share, draw) in enumerate(uniforms(self._rng, 2 * _CHAINED_PER_VISIT).reshape(-1, 2).tolist()):
            # With less slack the search goes deeper.
            slack = 1 + int(share * _CHAIN_SLACK * edge)
            rows = _members_within(archive, weight, _SLACK * edge if turn else 0.0)
            row = int(rows[int(draw * len(rows))])
            _load(graph, tour, genes, row)
            values = tuple(archive.values[row].tolist())
            offer_chains(graph, self._chains, meter, tour, self._space.saved, values, slack, archive, subproblem)


def _members_within(archive: GridArchive, weight: Array, slack: float) -> Array:
    """The rows of those whose weighted sum is at most so far above the least."""
    rows = archive.entries[: archive.counts[SIZE], 3]
    sums = (archive.values[rows] * weight).sum(axis=1)
    return rows[sums <= sums.min() + slack]


@kernel
def _pay_for_weighing(meter: Array, edges: int) -> bool:
    return charge(meter, edges)
