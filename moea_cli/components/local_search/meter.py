"""Counts a local search's work, and charges one evaluation for every n cost entries that it reads."""

import numpy as np

from moea_cli.components.search import Search
from moea_cli.native.jit import Array, inline

READS, MOVES, ALLOWED = range(3)
# Ends a visit after about a second, so that a time budget is kept whatever the instance.
_READS_PER_VISIT = 2 * 10**8


@inline
def charge(meter: Array, reads: int) -> bool:
    """Whether that many more may be read. If not, the allowance counts as used up."""
    wanted = meter[READS] + reads
    meter[READS] = min(wanted, meter[ALLOWED])
    return wanted <= meter[ALLOWED]


@inline
def exhausted(meter: Array) -> bool:
    return meter[READS] >= meter[ALLOWED]


class Meter:
    def __init__(self, search: Search) -> None:
        self._search, self._variables, self._charged = search, search.problem.encoding.size, 0
        self.counts = np.zeros(3, dtype=np.int64)

    def allow_visit(self) -> None:
        affordable = (self._charged + self._search.left()) * self._variables
        self.counts[ALLOWED] = min(affordable, int(self.counts[READS]) + _READS_PER_VISIT)

    def settle(self) -> int:
        """Charges the reads so far, rounded up to whole evaluations. Returns how many are new."""
        reads = int(self.counts[READS])
        self._search.facts.update(moves=int(self.counts[MOVES]), cost_reads=reads)
        new = self._search.spend(-(-reads // self._variables) - self._charged)
        self._charged += new
        return new
