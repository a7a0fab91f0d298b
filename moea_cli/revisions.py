"""Revisions of the built-in algorithms and problems. Each starts at 1, and is raised when its results change.

Tables read this without loading any algorithm. docs/upgrading.md lists the entries.
"""

from dataclasses import dataclass
from typing import Any

# Why each revision from 2 onwards was made: to raise one, append its reason.
ALGORITHMS: dict[str, tuple[str, ...]] = {
    "maoead-dra": ("its archive decided dominance through distances that could underflow",),
    "moead-ls": ("it had fewer moves on asymmetric tours; other instances give the same runs",),
}
# By the first part of `Instance.identity`: a benchmark's name without punctuation, `tours`, `release` or `python`.
PROBLEMS: dict[str, tuple[str, ...]] = {}


@dataclass(frozen=True)
class Correction:
    """The step of an algorithm or problem to a new revision."""

    name: str
    revision: int
    reason: str

    def __str__(self) -> str:
        return f"revision {self.revision} of {self.name} (before it, {self.reason})"


def current_revisions(algorithm: str | None, problem: str | None) -> dict[str, int]:
    """As a run's JSON has them. `algorithm` is None for a user's own, whose code is in the fingerprint."""
    return {
        "algorithm": 1 + len(ALGORITHMS.get(algorithm or "", ())),
        "problem": 1 + len(PROBLEMS.get(problem or "", ())),
    }


def corrections_since(record: dict[str, Any], problem: str | None) -> list[Correction]:
    """Those made after the run with this JSON."""
    inputs, found = record.get("inputs"), list[Correction]()
    if inputs is None:  # An imported run.
        return found

    algorithm = None if inputs["algorithm code"] else inputs["algorithm"]
    for kind, name, table in (("algorithm", algorithm, ALGORITHMS), ("problem", problem, PROBLEMS)):
        made_with = record.get("revisions", {}).get(kind, 1)
        steps = enumerate(table.get(name or "", ()), start=2)
        found += [Correction(name or "", revision, reason) for revision, reason in steps if revision > made_with]
    return found
