"""Two workers against one, and the driver's time and memory as the number of runs grows."""

import json
import tempfile
from pathlib import Path

from benchmarks.common import command, print_table


def running_seconds(results: Path) -> float:
    """From the first run's start to the last one's end, which leaves out start-up and the closing tables."""
    runs = [json.loads(path.read_text()) for path in results.glob("*/*/*/run-*.json")]
    return max(run["started"] + run["seconds"] for run in runs) - min(run["started"] for run in runs)


def speed_up(what: str, one: float, two: float) -> list[str]:
    return [what, f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.3f}"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, algorithms = Path(name), "algorithms: [eag-moead, ea-moead, moead, nsga2]"
        (folder / "grid.yaml").write_text(f"runs: 30\nfes: 600000\n{algorithms}\ninstance: c-400/o-2")
        command("run", "grid.yaml", "--runs", 1, "--fes", 200, "--out", "warm", folder=folder)
        one, two = (command("run", "grid.yaml", "-j", jobs, "--out", jobs, folder=folder).seconds for jobs in (1, 2))
        running = running_seconds(folder / "1"), running_seconds(folder / "2")
        rows = [speed_up("whole command", one, two), speed_up("first start to last end", *running)]
        print_table(["time", "one worker", "two workers", "speed-up"], rows)
        (folder / "small.yaml").write_text(f"fes: 100\n{algorithms}\ninstance: {{name: c-10/o-2, population: 20}}")
        rows = []
        for count in (1000, 10_000):
            run = command("run", "small.yaml", "--runs", count // 4, "--out", count, folder=folder)
            table = command("table", count, "--metric", "gd", folder=folder)
            rows.append([f"{count:,}", *(f"{usage.seconds:.1f} s, {usage.driver_mb:.0f} MB" for usage in (run, table))])
        print_table(["runs", "`moea run`", "`moea table`"], rows)
