"""Whole commands: start-up, compiling, large tables, and instances of ten times the usual size."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.common import ROOT, command, print_table, timed

MANY_OBJECTIVES = "dtlz5 dtlz6 dtlz7 idtlz1 idtlz2 c1-dtlz1 wfg1 wfg2 wfg3 maf2 maf4 maf13"


def start_up(folder: Path) -> Iterator[list[str]]:
    line = [Path(sys.executable).with_name("moea"), "--help"]
    seconds = median(timed(subprocess.run, line, stdout=subprocess.DEVNULL, check=True)[0] for _ in range(9))
    yield ["`moea --help`", f"{seconds:.2f} s"]
    cache = {"MOEA_CACHE_DIR": str(folder / "kernels")}
    cold, warm = (command("run", ROOT / "configs/motsp.yaml", "--out", out, folder=folder, **cache) for out in "ab")
    assert "Compiling" in cold.messages and "Compiling" not in warm.messages
    yield ["first `moea run configs/motsp.yaml`", f"{cold.seconds:.0f} s"]
    yield ["the same once compiled", f"{warm.seconds:.0f} s"]
    yield ["its workers' peak memory, compiling included", f"{cold.worker_mb:.0f} MB"]
    command("run", ROOT / "configs/mnrp.yaml", "--runs", 1, folder=folder)
    seconds = command("run", ROOT / "configs/mnrp.yaml", "--out", "c", folder=folder).seconds
    yield ["`moea run configs/mnrp.yaml`", f"{seconds:.0f} s"]


def large_table(folder: Path) -> Iterator[list[str]]:
    """Short runs, whose fronts are nevertheless of full size. C1-DTLZ1's are still empty."""
    instances = ", ".join(f"{{name: {name}, objectives: [5, 8, 10]}}" for name in MANY_OBJECTIVES.split())
    algorithms = "{name: nsga3, sweep: {eta_c: [10, 15, 20, 25, 30, 35]}}"
    text = f"fes: 1000\nsnapshots: 5\nalgorithm: {algorithms}\ninstances: [{instances}]\nanalysis: {{metrics: seconds}}"
    (folder / "large.yaml").write_text(text)
    command("run", "large.yaml", folder=folder)
    for what in ("IGD of 36 instances × 6 algorithms × 30 runs", "the same once cached"):
        seconds = command("table", "results/large", "--metric", "igd", folder=folder).seconds
        yield [what, f"{seconds:.1f} s"]


def tenfold(folder: Path) -> Iterator[list[str]]:
    for index, (instance, size) in enumerate(
        [
            ("c-400/o-2", 100),
            ("c-4000/o-2", 100),
            ("c-400/o-2", 1000),
            ("c-4000/o-2", 1000),
            ("Cu-80/R-800", 100),
            ("Cu-800/R-8000", 100),
            ("Cu-800/R-8000", 1000),
        ]
    ):
        config = folder / f"size{index}.yaml"
        config.write_text(
            f"runs: 1\nfes: 200000\nalgorithm: {{name: eag-moead, population: {size}}}\ninstance: {instance}"
        )
        usage = command("run", config, "--jobs", 1, folder=folder)
        (record,) = (json.loads(path.read_text()) for path in folder.glob(f"results/{config.stem}/*/*/run-001.json"))
        yield [
            instance,
            str(size),
            f"{record['seconds'] / record['fes'] * 1e6:.2f}",
            f"{usage.worker_mb:.0f}",
        ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        print_table(["measure", "found"], (row for part in (start_up, large_table) for row in part(Path(name))))
        print_table(["EAG-MOEA/D on", "N", "µs per evaluation", "worker's MB"], tenfold(Path(name)))
