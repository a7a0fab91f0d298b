"""Runs a tiny experiment through the installed command, and checks what it wrote."""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

CONFIG = "runs: 6\nfes: 20000\nalgorithms: [eag-moead, nsga2]\ninstances: [c-30/o-2, Cu-10/R-100]\n"


def moea(folder, *arguments):
    command = [Path(sys.executable).with_name("moea"), *arguments]
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


with tempfile.TemporaryDirectory() as folder:
    Path(folder, "tiny.yaml").write_text(CONFIG)
    print(moea(folder, "run", "tiny.yaml"))
    records = [json.loads(path.read_text()) for path in Path(folder).glob("results/tiny/*/*/run-*.json")]
    assert [record["fes"] for record in records] == [20000] * 24
    cells = list(csv.DictReader(moea(folder, "table", "results", "--metric", "igd", "--format", "csv").splitlines()))
    assert [cell["runs"] for cell in cells] == ["6"] * 4
    assert 0 < float(cells[2]["mean"]) < 0.01, "EAG-MOEA/D should come close to the exact front"
    assert cells[3]["verdict"] == "worse", "NSGA-II should miss the ends of the front"
print("The smoke test passed.")
