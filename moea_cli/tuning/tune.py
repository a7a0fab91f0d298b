"""`moea tune` up to its comparison, without the printing."""

import time
from dataclasses import dataclass
from pathlib import Path

import joblib

from moea_cli.config.resolved_config import resolved_config
from moea_cli.errors import InputError
from moea_cli.execution.agenda import experiment_folder
from moea_cli.execution.run_experiment import RunOptions, open_backend
from moea_cli.execution.watch import Onlooker
from moea_cli.notes import counted, note, some
from moea_cli.progress_bar import progress_bar
from moea_cli.store.experiment import MANIFEST, locked
from moea_cli.store.files import write_atomically
from moea_cli.tuning.race import Race, Verdict
from moea_cli.tuning.trials import JOURNAL, Journal, Trials
from moea_cli.tuning.tuning_plan import TuningPlan

UNTESTED = "Without `test_instances` the comparison uses the training instances: the gain may not carry over."


@dataclass(frozen=True)
class Tuned:
    verdict: Verdict
    # The config that compares the winner with the default.
    comparison: Path
    # Of this command: the runs made, the seconds in all, and the workers' seconds in searches and indicators.
    runs: int
    seconds: float
    working: float


def _refuse_other_experiment(plan: TuningPlan, folder: Path) -> None:
    if (folder / MANIFEST).is_file() and not (folder / JOURNAL).is_file() and not (folder / "tuned.yaml").is_file():
        raise InputError(f"{folder} holds an experiment that is no tuning. Choose another `name`.", plan.training.file)


def open_journal(plan: TuningPlan, options: RunOptions) -> Journal:
    """Writes nothing."""
    folder = experiment_folder(plan.training, options.out)
    _refuse_other_experiment(plan, folder)
    return Journal(folder, plan.fingerprint, options.overwrite)


def tune(plan: TuningPlan, options: RunOptions) -> Tuned:
    folder, started = experiment_folder(plan.training, options.out), time.monotonic()
    # Also before the lock, which would leave a file there.
    _refuse_other_experiment(plan, folder)
    with locked(folder, "tune", f"Another `moea tune` is working on {folder}; waiting for it to end."):
        journal = open_journal(plan, options)
        instances = counted(len(plan.training.cells), "instance")
        stored = f", {min(len(journal.candidates), plan.trials):,} already begun" if journal.qualities else ""
        note(f"{plan.training.name}: {counted(plan.trials, 'trial')} on {instances}{stored}.")
        with (
            open_backend(options, joblib.cpu_count, Onlooker()) as dispatch,
            progress_bar(plan.trials - 1, "tuning", options.debug) as bar,
        ):
            trials = Trials(plan, journal, dispatch, lambda: bar.update(0))
            try:
                verdict = Race(plan, journal, trials).run(bar.update)
            finally:
                journal.save()

        if verdict.failures:
            note(f"{counted(len(verdict.failures), 'candidate')} failed, and so lost: {some(verdict.failures, 2)}")
        remarks = ["Written by `moea tune`, which writes it again. Edit a copy.", *([] if plan.test else [UNTESTED])]
        text = "".join(f"# {line}\n" for line in remarks) + resolved_config(plan.comparison(verdict.winner), folder)
        write_atomically(folder / "tuned.yaml", text)
    return Tuned(verdict, folder / "tuned.yaml", trials.runs, time.monotonic() - started, trials.seconds)
