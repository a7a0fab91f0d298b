"""The progress of an experiment's runs and, on first use, of compiling."""

import math
import sys
from collections.abc import Sequence

from moea_cli.config.plan import PlannedCell
from moea_cli.execution.task import Key
from moea_cli.progress_bar import progress_bar


class RunProgress:
    """Runs count by their effort. While kernels compile, the bar also says how many algorithms have got going."""

    def __init__(self, cells: Sequence[PlannedCell], left: Sequence[set[int]], hidden: bool) -> None:
        self._effort = [math.ceil(10**6 * planned.effort) for planned in cells]
        self._total, self._ended, self._shown = sum(map(len, left)), 0, dict[Key, int]()
        self._names = [planned.column.method.name for planned in cells]
        self._unready = {name for name, numbers in zip(self._names, left, strict=True) if numbers}
        self._algorithms, self._compiling = len(self._unready), False
        work = sum(len(numbers) * effort for numbers, effort in zip(left, self._effort, strict=True))
        self.bar = progress_bar(work, self._description(), hidden)

    def _description(self) -> str:
        runs, ready = f"{self._ended:,}/{self._total:,} runs", self._algorithms - len(self._unready)
        return f"compiled {ready}/{self._algorithms} algorithms, {runs}" if self._compiling and self._unready else runs

    def compiling(self) -> None:
        self._compiling = True
        self.bar.set_description_str(self._description(), refresh=sys.stderr.isatty())

    def advance(self, key: Key, share: float | None) -> None:
        """None for a run that has ended."""
        before, effort = self._shown.pop(key, 0), self._effort[key[0]]
        if share is None:
            self._ended, now = self._ended + 1, effort
        else:
            self._shown[key] = now = max(before, int(share * effort))
        if share != 0:
            self._unready.discard(self._names[key[0]])
        self.bar.set_description_str(self._description(), refresh=False)
        self.bar.update(now - before)
