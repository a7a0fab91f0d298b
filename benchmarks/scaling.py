"""Two workers against one, and the driver's time and memory as the number of runs grows."""

import tempfile
from pathlib import Path

from benchmarks.common import command, print_table, verdict

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder, algorithms = Path(name), "algorithms: [eag-moead, ea-moead, moead, nsga2]"
        (folder / "grid.yaml").write_text(f"runs: 30\nfes: 600000\n{algorithms}\ninstance: c-400/o-2")
        command("run", "grid.yaml", "--runs", 1, "--fes", 200, "--out", "warm", folder=folder)
        one, two = (command("run", "grid.yaml", "-j", jobs, "--out", jobs, folder=folder).seconds for jobs in (1, 2))
        row = [f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}", f"1.8: {verdict(one / two >= 1.8)}"]
        print_table(["one worker", "two workers", "speed-up", "target"], [row])
        (folder / "small.yaml").write_text(f"fes: 100\n{algorithms}\ninstance: {{name: c-10/o-2, population: 20}}")
        rows = []
        for count in (1000, 10_000):
            run = command("run", "small.yaml", "--runs", count // 4, "--out", count, folder=folder)
            table = command("table", count, "--metric", "gd", folder=folder)
            rows.append([f"{count:,}", *(f"{usage.seconds:.1f} s, {usage.driver_mb:.0f} MB" for usage in (run, table))])
        print_table(["runs", "`moea run`", "`moea table`"], rows)
