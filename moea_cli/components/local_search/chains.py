"""Moves of many edges for asymmetric costs, where no segment of a tour can be reversed.

A chain is a list of cities, each of which takes over the successor of the one before it, and the first that of the
last. It gives one tour only for some odd lengths. Few chains are cheap once the weights are reduced by the prices of
the assignment problem, which changes every tour's length by the same amount.
"""

from typing import NamedTuple

import numpy as np

from moea_cli.components.local_search.grid_archive import GridArchive, Values, admits, offer
from moea_cli.components.local_search.meter import MOVES, charge
from moea_cli.components.local_search.tour_moves import ORDER, POSITION, Graph, beside, exchanged, wrapped
from moea_cli.native.intrinsics import row_address, signed
from moea_cli.native.jit import Array, inline, kernel

_MOST_LINKS = 400
_LONGEST = 41
_BIDS_PER_CITY = 20
_BID_CANDIDATES = 12
# How often one city may end a chain that is carried on. Without a limit, short chains would take all the links.
_REVISITS = 12
# The columns of a link.
_CITY, _PREVIOUS, _LENGTH, _GAIN = range(4)


class Chains(NamedTuple):
    # The search tree from one city.
    links: Array
    # Per city: how many links end there, or its price; and the city that it is sold to.
    tally: Array
    buyers: Array
    chain: Array


def new_chains(cities: int) -> Chains:
    return Chains(
        links=np.zeros((_MOST_LINKS, 4), dtype=np.int64),
        tally=np.zeros(cities, dtype=np.int64),
        buyers=np.zeros(cities, dtype=np.int64),
        chain=np.zeros(_LONGEST, dtype=np.int64),
    )


@inline
def _auction(graph: Graph, chains: Chains, meter: Array) -> None:
    """Each city bids for a predecessor (Bertsekas, 1988). Any prices are valid, so it may stop early."""
    w, n, prices, buyers = graph.weights, len(graph.weights), chains.tally, chains.buyers
    width, least_raise, bids = min(_BID_CANDIDATES, graph.candidates.shape[1]), 1, _BIDS_PER_CITY * n
    for city in range(n):
        prices[city], buyers[city] = 0, -1
        least_raise += (signed(w[city, graph.candidates[city, 1]]) - w[city, graph.candidates[city, 0]]) // (16 * n)
    for city in range(n):
        bidder = city
        while bidder >= 0 and bids > 0 and charge(meter, width):
            wanted, best, second = 0, 2**62, 2**62
            for k in range(width):
                other = signed(graph.candidates[bidder, k])
                value = w[bidder, other] + prices[other]
                wanted, best, second = (
                    other if value < best else wanted,
                    min(best, value),
                    min(second, max(best, value)),
                )
            prices[wanted] += second - best + least_raise
            buyers[wanted], bidder, bids = bidder, buyers[wanted], bids - 1


@kernel
def reduce_weights(graph: Graph, chains: Chains, meter: Array) -> None:
    w, n, prices = graph.weights, len(graph.weights), chains.tally
    _auction(graph, chains, meter)
    for b in range(n):
        least = 2**62
        for a in range(n):
            least = min(least, w[b, a] + prices[a] if a != b else 2**62)
        for a in range(n):
            w[b, a] = min(w[b, a] + prices[a] - least, 2**31 - 1)


@inline
def _relink(tour: Array, n: int, chain: Array, result: Array, write: bool) -> bool:
    """Whether the chain gives one tour. If told to, it writes that tour's order."""
    last, segments, written = 0, 0, 0
    while segments == 0 or last != 0:
        start, length = signed(tour[POSITION, chain[last - 1]]) + 1, n
        for k in range(len(chain)):
            steps = wrapped(signed(tour[POSITION, chain[k]]) - start, n)
            last, length = k if steps < length else last, min(length, steps)
        for step in range(length + 1 if write else 0):
            result[ORDER, written + step] = tour[ORDER, wrapped(start + step, n)]
        segments, written = segments + 1, written + length + 1
    return segments == len(chain)


@inline
def _close(
    graph: Graph, tour: Array, spare: Array, chain: Array, values: Values, archive: GridArchive, subproblem: int
) -> None:
    n = len(graph.weights)
    for k in range(len(chain)):
        values = exchanged(graph, values, chain[k - 1], chain[k], beside(tour, n, chain[k - 1], 1))
    if admits(archive, values) and _relink(tour, n, chain, spare, False):
        _relink(tour, n, chain, spare, True)
        offer(archive, subproblem, values, row_address(spare, ORDER))


@inline
def _holds(links: Array, link: int, city: int) -> bool:
    while link >= 0 and links[link, _CITY] != city:
        link = links[link, _PREVIOUS]
    return link >= 0


@kernel
def offer_chains(
    graph: Graph,
    chains: Chains,
    meter: Array,
    tour: Array,
    spare: Array,
    values: Values,
    slack: int,
    archive: GridArchive,
    subproblem: int,
) -> None:
    """Searches breadth first from each city for the chains that lengthen the tour by less than `slack`."""
    w, n, links = graph.weights, len(graph.weights), chains.links
    for first in range(n):
        for city in range(n):
            chains.tally[city] = 0
        links[0, _CITY], links[0, _PREVIOUS], links[0, _LENGTH] = first, -1, 1
        links[0, _GAIN], link, count = slack + w[beside(tour, n, first, 1), first], 0, 1
        while link < count:
            freed, length = beside(tour, n, links[link, _CITY], 1), links[link, _LENGTH] + 1
            for k in range(graph.candidates.shape[1] if length <= _LONGEST else 0):
                city = signed(graph.candidates[freed, k])
                gain, successor = links[link, _GAIN] - w[freed, city], beside(tour, n, city, 1)
                if not charge(meter, 3):
                    return
                if gain <= 0:
                    break
                gain += w[successor, city]
                closes = length & 1 == 1 and successor != first and gain > w[successor, first]
                goes_on = count < len(links) and chains.tally[city] < _REVISITS
                if not (closes or goes_on) or _holds(links, link, city):
                    continue

                if closes and charge(meter, 2 * length):
                    chains.chain[length - 1], earlier = city, link
                    for place in range(length - 2, -1, -1):
                        chains.chain[place], earlier = links[earlier, _CITY], links[earlier, _PREVIOUS]
                    meter[MOVES] += 1
                    _close(graph, tour, spare, chains.chain[:length], values, archive, subproblem)
                if goes_on:
                    links[count, _CITY], links[count, _PREVIOUS] = city, link
                    links[count, _LENGTH], links[count, _GAIN] = length, gain
                    chains.tally[city] += 1
                    count += 1
            link += 1
