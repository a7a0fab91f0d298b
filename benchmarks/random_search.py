"""`moea tune` beside random search with as many runs: `python -m benchmarks.random_search TRIALS [SEEDS]`."""

import sys
import tempfile
from pathlib import Path

import joblib
import numpy as np

from benchmarks.common import print_machine, print_table
from benchmarks.tuning import CONFIG
from moea_cli.execution.backends import local_backend
from moea_cli.execution.watch import Onlooker
from moea_cli.tuning.proposals import Proposals
from moea_cli.tuning.race import DEFAULT, Race
from moea_cli.tuning.space import Setting
from moea_cli.tuning.trials import Journal, Trials
from moea_cli.tuning.tuning_plan import TuningPlan, read_tuning

FINALISTS, FINAL_BLOCKS, UNSEEN_BLOCKS = 6, range(28, 56), range(10**6, 10**6 + 70)


def _best_first(trials: Trials, settings: list[Setting], blocks: range) -> list[Setting]:
    return [settings[k] for k in np.argsort(-trials.qualities(settings, blocks).mean(axis=1), kind="stable")]


def random_winners(plan: TuningPlan, trials: Trials, runs: int, seed: int) -> list[Setting]:
    """The best on one seed of every instance, and the best after the tuning's final, whose runs are a gift."""
    proposals, instances = Proposals(plan, [], seed), len(plan.training.cells)
    drawn = [DEFAULT, *(proposals.next().setting for _ in range(runs // instances - 1))]
    ranked = _best_first(trials, drawn, range(instances))
    return [ranked[0], _best_first(trials, ranked[:FINALISTS], FINAL_BLOCKS)[0]]


def compared(folder: Path, count: int, seed: int) -> list[float]:
    """The tuning's runs, and each winner's mean quality on unseen seeds."""
    path = folder / f"seed-{seed}.yaml"
    path.write_text(f"{CONFIG.read_text()}\nseed: {seed}\n")
    plan = read_tuning(path, count)
    with local_backend(joblib.cpu_count(), Onlooker()) as dispatch:
        journal = Journal(folder / str(seed), plan.fingerprint, False)
        trials = Trials(plan, journal, dispatch, lambda: None)
        tuned, runs = Race(plan, journal, trials).run(lambda size: None).winner, trials.runs
        settings = [DEFAULT, *random_winners(plan, trials, runs, seed), tuned]
        row = [runs, *trials.qualities(settings, UNSEEN_BLOCKS).mean(axis=1).tolist()]
    print(f"seed {seed}: {row}", file=sys.stderr)
    return row


if __name__ == "__main__":
    print_machine()
    seeds = range(1, 1 + int(sys.argv[2] if sys.argv[2:] else 5))
    with tempfile.TemporaryDirectory() as scratch:
        rows = {str(seed): compared(Path(scratch), int(sys.argv[1]), seed) for seed in seeds}
    rows["mean"] = np.mean(list(rows.values()), axis=0)
    print_table(
        ["tuning seed", "runs", "default", "random search", "with a final", "tuned"],
        ([name, f"{runs:,.0f}", *(f"{one:.5f}" for one in qualities)] for name, (runs, *qualities) in rows.items()),
    )
