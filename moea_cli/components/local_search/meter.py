"""Counts a local search's work: the cost entries that it reads, and the moves that it evaluates."""

from moea_cli.native.jit import Array, inline

READS, MOVES, ALLOWED = range(3)


@inline
def charge(meter: Array, reads: int) -> bool:
    """Whether that many more may be read. If not, the allowance counts as used up."""
    wanted = meter[READS] + reads
    meter[READS] = min(wanted, meter[ALLOWED])
    return wanted <= meter[ALLOWED]


@inline
def exhausted(meter: Array) -> bool:
    return meter[READS] >= meter[ALLOWED]
