"""Writes one paper's summary tables to results/summary: `python -m benchmarks.summarise gra [CONFIG...]`."""

import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

from moea_cli import catalogue
from moea_cli.formats.published import read_published
from moea_cli.formats.text import Source
from moea_cli.store.experiment import Experiment

ROOT = Path(__file__).parents[1]
CHECKPOINTS = ("--at", "20%,40%,60%,80%,100%")
OPTIONS = {"gra-strategies": CHECKPOINTS, "gra-comparison": CHECKPOINTS}
TARGETS = {"gra-strategies": "0.1,0.05,0.01,0.005", "gra-history": "0.05", "gra-mating": "0.05"}


def write(name: str, suffix: str, *options: str) -> None:
    form = "csv" if suffix.endswith(".csv") else "markdown"
    line = [sys.executable, "-m", "moea_cli", "table", ROOT / "results" / name, "--format", form, *options]
    table = subprocess.run(line, stdout=subprocess.PIPE, check=True).stdout
    (ROOT / "results/summary" / f"{name}{suffix}").write_bytes(table)


if __name__ == "__main__":
    paper = sys.argv[1]
    (ROOT / "results/summary").mkdir(exist_ok=True)
    figures = read_published(Source(catalogue.published()[paper]))
    papers = [name for name, path in catalogue.configs().items() if path.parent.name == "papers"]
    for config in sys.argv[2:] or (name for name in papers if name.startswith(f"{paper}-")):
        metrics = ",".join(Experiment.open(ROOT / "results" / config).manifest.analysis["metrics"])
        write(config, ".md", "--metric", metrics, *(CHECKPOINTS if config == "gra-strategies" else ()))
        if config in TARGETS:
            write(config, "-targets.md", "--target", TARGETS[config])
        if any(fnmatch(config, figure.experiment) for figure in figures):
            write(config, "-against.csv", "--against", paper, *OPTIONS.get(config, ()))
        if any(figure.target and figure.experiment == config for figure in figures):
            write(config, "-targets-against.csv", "--against", paper, "--target", TARGETS[config])
