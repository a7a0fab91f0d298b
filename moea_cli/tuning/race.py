"""Rounds of candidates on the same instances and seeds, a final on fresh seeds, and what each parameter is worth."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from moea_cli.config.plan import seed_from
from moea_cli.errors import InputError
from moea_cli.tuning.proposals import Proposals
from moea_cli.tuning.space import Setting
from moea_cli.tuning.trials import Journal, Trials
from moea_cli.tuning.tuning_plan import TuningPlan

DEFAULT: Setting = {}
_LARGEST_ROUND, _SMALLEST_ROUND = 30, 8
_LEAST_BLOCKS = 4
# The blocks run by the end of each stage, in units of the first stage's.
_STAGES = (1, 2, 4)
_FINALISTS = 6
# Below the gain of any candidate that ran.
_FAILED = -100.0


@dataclass(frozen=True)
class Worth:
    """What the winner loses when one parameter goes back to its default."""

    key: str
    loss: float
    error: float


@dataclass(frozen=True)
class Verdict:
    winner: Setting
    # Over the default, in the final.
    gain: float
    worths: list[Worth]
    # The causes of the candidates that failed.
    failures: list[str]


def _standard_error(differences: np.ndarray) -> np.ndarray:
    return differences.std(axis=-1, ddof=1) / math.sqrt(differences.shape[-1])


def survivors(differences: np.ndarray) -> np.ndarray:
    """Given each candidate's lead over the best so far, block by block: the best third, less the clear losers."""
    means = differences.mean(axis=1)
    hopeful = np.flatnonzero(means + _standard_error(differences) >= 0)
    return hopeful[np.argsort(-means[hopeful], kind="stable")][: math.ceil(len(differences) / 3)]


class Race:
    """Every decision waits for all its runs, so the outcome does not depend on the workers."""

    def __init__(self, plan: TuningPlan, journal: Journal, trials: Trials) -> None:
        self._plan, self._journal, self._trials = plan, journal, trials
        count = len(plan.training.cells)
        self._unit = count * math.ceil(_LEAST_BLOCKS / count)
        self._blocks = range(_STAGES[-1] * self._unit)
        # Each candidate's mean lead over the default, and those that ran on every block.
        self.gains: list[float] = []
        self._finishers: list[int] = []

    def _settings(self, numbers: list[int]) -> list[Setting]:
        return [self._journal.candidates[number].setting for number in numbers]

    def _propose(self, stop: int) -> None:
        candidates, start = self._journal.candidates, len(self.gains)
        if len(candidates) < stop:
            seed = seed_from(self._plan.training.settings.seed, "proposals", start) % 2**32
            proposals = Proposals(self._plan, list(zip(candidates, self.gains, strict=False)), seed)
            candidates[start:] = [proposals.next() for _ in range(start, stop)]

    def _baseline(self, blocks: range) -> np.ndarray:
        qualities = self._trials.qualities([DEFAULT], blocks)[0]
        if cause := self._trials.cause(DEFAULT):
            self._trials.forget_failures(DEFAULT)
            raise self._plan.config.error(
                f"a run with the default setting failed: {cause} Mend that and repeat the command.", "algorithms"
            )
        return qualities

    def _best(self, count: int) -> list[int]:
        return sorted(self._finishers, key=lambda number: -self.gains[number])[:count]

    def _round(self, stop: int) -> None:
        baseline, racing = self._baseline(self._blocks), list(range(len(self.gains), stop))
        leaders = [number for number in self._best(1) if self.gains[number] > 0]
        leader = self._trials.qualities(self._settings(leaders) or [DEFAULT], self._blocks)[0]

        ran: dict[int, np.ndarray] = {}
        for stage in _STAGES:
            blocks = stage * self._unit
            qualities = self._trials.qualities(self._settings(racing), range(blocks))
            ran.update(zip(racing, qualities, strict=True))
            if stage != _STAGES[-1]:
                racing = [racing[k] for k in survivors(qualities - leader[:blocks])]
        finished = [number for number in racing if not np.isnan(ran[number]).any()]
        self._finishers += finished

        # By way of the best so far. Against the default itself, its bad luck on the first blocks would lift those
        # that were dropped there above the finishers, and the model would learn from the losers.
        best = max([leader, *(ran[number] for number in finished)], key=np.mean)
        gains = [(row - best[: len(row)]).mean() + (best - baseline).mean() for row in ran.values()]
        self.gains += np.nan_to_num(gains, nan=_FAILED).tolist()

    def _without(self, setting: Setting, key: str) -> Setting | None:
        """With that parameter at its default, and a part's parameters gone with it. None if that is not valid."""
        rest = {name: value for name, value in setting.items() if name != key and not name.startswith(f"{key}.")}
        try:
            for cell in self._plan.training.cells:
                self._plan.cell(rest, cell)
        except InputError:
            return None
        return rest

    def _final(self) -> Verdict:
        """The race flatters its leaders, so they meet again, and with the default, on seeds of their own."""
        fresh = range(len(self._blocks), 2 * len(self._blocks))
        finalists = [DEFAULT, *self._settings(self._best(_FINALISTS))]
        baseline, qualities = self._baseline(fresh), self._trials.qualities(finalists, fresh)
        best = int(np.nan_to_num((qualities - baseline).mean(axis=1), nan=_FAILED).argmax())

        winner, ablations = finalists[best], range(2 * len(self._blocks), 3 * len(self._blocks))
        others = {key: rest for key in winner if (rest := self._without(winner, key)) is not None}
        again = self._trials.qualities([winner, *others.values()] if others else [], ablations)
        losses = again[:1] - again[1:]
        worths = [
            Worth(key, float(loss.mean()), float(_standard_error(loss)))
            for key, loss in zip(others, losses, strict=True)
            if not np.isnan(loss).any()
        ]

        causes = map(self._trials.cause, self._settings(list(range(len(self.gains)))))
        gain = float((qualities[best] - baseline).mean())
        return Verdict(winner, gain, sorted(worths, key=lambda worth: -worth.loss), list(filter(None, causes)))

    def run(self, advanced: Callable[[int], object]) -> Verdict:
        """`advanced` is told each round's size."""
        # The default is one of the trials.
        total = self._plan.trials - 1
        self._propose(_SMALLEST_ROUND)
        self._trials.calibrate([DEFAULT, *self._settings(list(range(_SMALLEST_ROUND)))])
        while (done := len(self.gains)) < total:
            stop = min(total, done + min(_LARGEST_ROUND, max(_SMALLEST_ROUND, done // 6)))
            self._propose(stop)
            self._round(stop)
            advanced(stop - done)
        return self._final()
