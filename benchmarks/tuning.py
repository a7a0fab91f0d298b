"""`moea tune` on the engineering problems: `python -m benchmarks.tuning [DATA]`.

DATA is a folder with the reference fronts RE21.txt, ... and with rivals.csv, of the Evolver study.
"""

import csv
import sys
import tempfile
from pathlib import Path

import joblib
import moocore
import numpy as np

from benchmarks.common import ROOT, print_machine, print_table, solve
from moea_cli.execution.run_experiment import RunOptions
from moea_cli.tuning.space import Setting
from moea_cli.tuning.tune import tune
from moea_cli.tuning.tuning_plan import TuningPlan, read_tuning

CONFIG, RUNS = ROOT / "benchmarks/tuning.yaml", 30


def beside_evolver(plan: TuningPlan, winner: Setting, data: Path) -> None:
    """Median HV with objectives scaled by the study's fronts and reference point 1.1, as its figures are."""
    with (data / "rivals.csv").open() as file:
        theirs = {(row["instance"], row["algorithm"]): float(row["hv"]) for row in csv.DictReader(file)}
    rows = {}
    for default in plan.test.cells:
        name, problem = default.instance.label.upper(), default.instance.problem
        front = np.loadtxt(data / f"{name}.txt")
        low, ranges, medians = front.min(axis=0), np.ptp(front, axis=0), []
        for setting in ({}, winner):
            values = plan.cell(setting, default).algorithm.portable()
            fronts = (solve("nsga2", problem, 10_000, seed, **values).front for seed in range(RUNS))
            medians.append(np.median([moocore.hypervolume((one - low) / ranges, ref=1.1) for one in fronts]))
        rows[name] = [*medians, theirs[name, "NSGAII-Std"], theirs[name, "NSGAII-RE3D"]]
    rows["mean"] = np.mean(list(rows.values()), axis=0)
    header = ["HV", "default", "tuned", "Evolver's default", "NSGAII-RE3D"]
    print_table(header, ([name, *(f"{value:.4f}" for value in values)] for name, values in rows.items()))


def at_full_size(folder: Path, data: Path | None) -> None:
    plan, jobs = read_tuning(CONFIG), joblib.cpu_count()
    tuned = tune(plan, RunOptions(folder))
    print(
        f"{plan.trials:,} candidates, {tuned.runs:,} runs, {tuned.seconds:.0f} s on {jobs} cores, of which "
        f"{tuned.working / jobs / tuned.seconds:.0%} in searches and indicators.\n\n{tuned.verdict.winner}\n"
    )
    if data:
        beside_evolver(plan, tuned.verdict.winner, data)


if __name__ == "__main__":
    print_machine()
    with tempfile.TemporaryDirectory() as scratch:
        at_full_size(Path(scratch), Path(sys.argv[1]) if sys.argv[1:] else None)
