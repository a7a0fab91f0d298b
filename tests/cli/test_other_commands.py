import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, flat, import_runs, moea, rows, table, write

from moea_cli.algorithms.registry import NAMES
from moea_cli.analysis.options import METRICS
from moea_cli.problems import registry

pytestmark = pytest.mark.usefixtures("here")


def test_help_imports_nothing_heavy():
    script = (
        "import sys, moea_cli.cli.main; print(*{'numpy', 'numba', 'pydantic', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""


def test_everything_listed_can_be_shown():
    listing = moea("list").stdout
    for name in [*NAMES, *registry.NAMES, *METRICS, "motsp", "gra-comparison"]:
        assert name in listing and len(moea("show", name).stdout) > 40
    shown = flat(moea("show", "EAG-MOEA/D").stdout)
    assert "learning_generations: 8" in shown and "population: 100 (numbers), 200 (bits), 100 (tours)" in shown
    assert "Did you mean 'rvea'?" in moea("show", "rvae", code=2).stderr


def test_init_never_overwrites_an_edited_config():
    assert moea("init").stdout == "starter.yaml\n"
    assert "60 runs to do" in moea("run", "starter.yaml", "--dry-run").stdout
    write("starter.yaml", "mine")
    assert "already exists" in moea("init", code=2).stderr and Path("starter.yaml").read_text() == "mine"
    assert moea("init", "ag-nr").stdout == "ag-nr.yaml\n"


def test_imported_runs_join_an_experiment_and_outlast_the_next_run(here):
    config = write("x.yaml", "runs: 1\nfes: 300\nalgorithm: nsga2\ninstance: zdt1")
    moea("run", config, "--jobs", 1)
    folder, runs = here / "results/x", [[[0, 1], [1, 0], [1, 1]], [[0.25, 0.5]]]
    assert "1 dominated or repeated point" in import_runs(folder, "ZDT1", "other", runs).stderr
    assert "Added 0 runs" in import_runs(folder, "zdt1", "other", runs).stdout
    moea("run", config)
    assert [float(row["value"]) for row in table(folder, "--per-run")[1:]] == pytest.approx([0.21, 0.51])
    import_runs(folder, "zdt1", "other", runs[1:], "--replace")
    assert [row["runs"] for row in table(folder)] == ["1", "1"]
    command = ("import", write("f.txt", "1 2\n"), "--into", folder, "--instance", "zdt1", "--algorithm")
    assert "already names runs" in moea(*command, "nsga2", code=2).stderr
    assert "disagrees" in moea(*command, "new", "--maximise", "2", code=2).stderr


def test_a_wrong_number_of_objectives_is_refused_and_leaves_nothing():
    error = moea(
        "import",
        write("f.txt", "1 2 3\n2 3 1\n3 1 2\n"),
        "--into",
        "x",
        "--instance",
        "zdt1",
        "--algorithm",
        "a",
        code=2,
    ).stderr
    assert "f.txt, line 1: it has 3 objectives, but the instance has 2" in error and not Path("x").exists()


def test_maximised_objectives(here):
    file = write("f.csv", "cost,profit\n1,1\n2,5\n3,4\n")
    moea("import", file, "--into", "x", "--instance", "p", "--algorithm", "a", "--maximise", "profit")
    assert Path("x/p/a/run-001.csv").read_text() == "cost,profit\n1,1\n2,5\n"
    assert float(table("x", "--hv", "4,0")[0]["mean"]) == 11


def test_solutions_in_the_users_terms(here):
    write("b.csv", "name,cost,requires,Ann\n=Base,1.5,,1\nLogin,2,=Base,9\nA,4,B,2\nB,4,A,1\n")
    for name in ("minutes.csv", "tolls.csv"):
        shutil.copy(ROOT / "instances" / name, here)
    instances = "[{name: plan, requirements: b.csv}, {name: trip, matrices: [minutes.csv, tolls.csv]}]"
    moea(
        "run",
        write("x.yaml", f"runs: 1\nfes: 3000\nalgorithms: [nsga2, moead-ls]\ninstances: {instances}"),
        "--jobs",
        1,
    )

    def chosen(instance, *options):
        found = rows(moea("solutions", "results", "--instance", instance, "--format", "csv", *options).stdout)
        return [(*list(row.values())[2:4], row["solution"]) for row in found]

    plans = [
        ("0", "0", ""),
        ("1.5", "1", "'=Base"),
        ("3.5", "10", "'=Base; Login"),
        ("11.5", "13", "'=Base; Login; A; B"),
    ]
    assert chosen("plan") == plans and chosen("plan", "--pick", "knee") == [plans[2]]
    assert chosen("plan", "--where", "cost<=3", "--pick", "best") == [plans[1]]
    assert chosen("plan", "--where", "satisfaction >= 2", "--pick", "cost") == [plans[2]]
    minutes = {row[""]: row for row in rows(Path("minutes.csv").read_text())}
    for total, _, text in chosen("trip"):
        stops = text.split(" > ")
        assert stops[0] == "Depot" and int(total) == sum(
            int(minutes[a][b]) for a, b in zip(stops, [*stops[1:], "Depot"], strict=True)
        )
    assert "<- knee" in moea("solutions", "results").stdout
    assert "Did you mean 'cost'?" in moea("solutions", "results", "--where", "cots<=3", code=2).stderr
