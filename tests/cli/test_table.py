import json
import shutil

import moocore
import numpy as np
import pytest
from support import flat, import_runs, moea, rows, table, write

from moea_cli import catalogue, load_front, load_results
from moea_cli.analysis.measures.indicators import Yardstick
from moea_cli.config.plan import read_plan
from moea_cli.formats.published import read_published
from moea_cli.formats.text import Source

pytestmark = pytest.mark.usefixtures("here")


def stored_fronts(folder):
    return [np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2) for path in sorted(folder.glob("**/run-*.csv"))]


def test_csv_columns_and_values_in_a_moved_folder(finished, here):
    moved = shutil.copytree(finished, here / "elsewhere/moved", ignore=shutil.ignore_patterns(".cache", "*.yaml"))
    summary, per_run = table("elsewhere", "--metric", "IGD"), table(moved, "--metric", "igd", "--per-run")
    assert (
        ",".join(summary[0])
        == "experiment,instance,algorithm,metric,runs,mean,std,median,iqr,p_wilcoxon,p_ttest,p_adjusted,verdict"
    )
    assert ",".join(per_run[0]) == "experiment,instance,algorithm,run,metric,value"
    union = moocore.filter_dominated(np.vstack(stored_fronts(moved / "c-20_o-2")))
    expected = np.array([moocore.igd(front, union) for front in stored_fronts(moved / "c-20_o-2/nsga2")])
    assert [float(row["value"]) for row in per_run[8:16]] == pytest.approx(expected)
    figures = [expected.mean(), expected.std(ddof=1), np.median(expected), np.ptp(np.percentile(expected, [25, 75]))]
    assert [float(summary[1][name]) for name in ("mean", "std", "median", "iqr")] == pytest.approx(figures)
    assert summary[0]["verdict"] == summary[0]["p_wilcoxon"] == "" and summary[1]["verdict"] in (
        "better",
        "worse",
        "same",
    )


def test_the_legend_states_every_choice(finished):
    output = flat(
        moea(
            "table",
            finished,
            "--test",
            "ttest",
            "--baseline",
            "NSGA2",
            "--alpha",
            0.01,
            "--statistic",
            "median",
            "--hv",
            "ag",
            "--effect",
        ).stdout
    )
    for part in (
        "Median (interquartile range) of 8 runs",
        "baseline nsga2",
        "Welch",
        "level 0.01",
        "Holm",
        "Convention ag",
        "A=",
        "Friedman",
        "mean rank",
        "+/-/=",
    ):
        assert part in output


def test_checkpoints_and_targets(finished, here):
    options = ("--metric", "igd", "--instance", "zdt1", "--algorithm", "nsga2")
    arrays = np.load(finished / "zdt1/nsga2/run-001.npz")
    snapshots = np.split(arrays["snapshot_points"], arrays["snapshot_sizes"].cumsum()[:-1])
    values = np.array([moocore.igd(front, np.load(finished / "zdt1/reference.npy")) for front in snapshots])
    assert float(table(finished, *options, "--per-run", "--at", "40%")[0]["value"]) == pytest.approx(values[8])
    assert [row["at"] for row in table(finished, *options, "--at", "20%,0.4", "--at", "100")] == ["0.2", "0.4", "1.0"]
    reached = table(finished, *options, "--per-run", "--target", 1.2)[0]["value"]
    assert float(reached) == arrays["snapshot_fes"][np.argmax(values <= 1.2)]
    mean = float(table(finished, *options, "--target", 1.2)[0]["mean"])
    paper = write("paper.csv", "instance,algorithm,metric,mean,target\nzdt1,nsga2,igd,500,1.2\nzdt1,nsga2,igd,9,")
    assert [float(row["ratio"]) for row in table(finished, "--target", 1.2, "--against", paper)] == [mean / 500]
    assert "n/a [0/8]" in flat(moea("table", finished, *options, "--target", "1.2,0").stdout)
    assert "one every 5%" in moea("table", finished, "--at", "42%", code=2).stderr


def test_a_second_table_comes_from_the_cache(finished, monkeypatch):
    first = table(finished, "--metric", "igd+,gd,epsilon,hvdiff,seconds")
    early = table(finished, "--metric", "igd", "--at", "40%")
    monkeypatch.delattr(Yardstick, "measure")
    assert table(finished, "--metric", "igd", "--at", "40%") == early
    assert table(finished, "--metric", "igdplus,gd,epsilon,hvdiff,seconds") == first and len(first) == 60


def test_json_and_the_python_api_agree_with_the_csv(finished):
    (document,) = json.loads(moea("table", finished, "--format", "json").stdout)
    assert [row["mean"] for row in document["rows"]] == [float(row["mean"]) for row in table(finished)]
    means = load_results(finished, "hv").groupby(["instance", "algorithm"], sort=False)["value"].mean()
    assert means.tolist() == pytest.approx([row["mean"] for row in document["rows"]])
    front = load_front(finished, "zdt1", "nsga2", 2)
    assert list(front.columns[:3]) == ["f1", "f2", "x0"] and (front["f1"] == front["x0"]).all()


def test_filters_and_bad_options(finished):
    assert {
        (row["instance"], row["algorithm"][:2]) for row in table(finished, "--instance", "c-*", "--algorithm", "ag*")
    } == {("c-20/o-2", "ag")}
    for option, value, message in [
        ("--metric", "idg", "'igd'?"),
        ("--baseline", "nsga", "'nsga2'?"),
        ("--instance", "zdt2", "'zdt1'?"),
        ("--hv", "1,2,3", "3 values"),
        ("--at", "soon", "like 40%"),
    ]:
        assert message in moea("table", finished, option, value, code=2).stderr
    assert "holds no experiment" in moea("table", ".", code=2).stderr


def test_a_wide_table_fits_80_columns_and_warns_of_too_few_runs(here):
    for k in range(9):
        import_runs(
            here / "x",
            "an instance with a rather long name",
            f"algorithm number {k}",
            [[[k + run, 9 - k]] for run in range(3)],
        )
    output = moea("table", "x", "--metric", "igd").stdout
    assert max(map(len, output.splitlines())) <= 80 and output.count("(") >= 9
    assert "Too few runs for this test to ever reach significance" in flat(output)


def test_against_published_figures(here):
    # Against the reference point (0, 0) each IGD is the point's own length.
    reference = write("reference.csv", "0,0")
    for label, length in (("a", 1), ("b", 2), ("c", 4)):
        import_runs(here / "x", "p", label, [[[0, length]]], "--front", reference)
    write("paper.csv", "instance,algorithm,metric,mean,std\np,A,igd,0.95,0.1\np,b,IGD,2.5,\np,c,igd,2,\nq,a,igd,1,")
    found = table("x", "--against", "paper.csv")
    assert [float(row["ratio"]) for row in found] == pytest.approx([1 / 0.95, 0.8, 2])
    assert [(row["rank"], row["published_rank"], row["ranking_agrees"]) for row in found] == [
        ("1", "1", "False"),
        ("2", "3", "False"),
        ("3", "2", "False"),
    ]
    summary = flat(moea("table", "x", "--against", "paper.csv").stdout)
    assert "Of 3 cells, 1 are within 10% and 2 within 25%" in summary and "2 of 3 pairs" in summary
    assert "no figure has" in moea("table", "x", "--against", "gra", code=2).stderr


@pytest.mark.parametrize("paper", catalogue.published())
def test_every_published_figure_has_a_cell_in_a_shipped_config(paper):
    plans = map(read_plan, (catalogue.CONFIGS / "papers").glob(f"{paper}-*.yaml"))
    cells = {(cell.cell.instance, cell.cell.algorithm) for plan in plans for cell in plan.cells}
    assert {
        (figure.instance, figure.algorithm) for figure in read_published(Source(catalogue.published()[paper]))
    } <= cells


def test_markdown_marks_the_best(finished):
    lines = moea("table", finished, "--format", "markdown").stdout.splitlines()
    best = max(rows((finished / "tables/hv.csv").read_text())[:4], key=lambda row: float(row["mean"]))
    column = [cell.strip() for cell in lines[2].split("|")].index(best["algorithm"])
    assert lines[4].split("|")[column].startswith(" **") and lines[4].count("**") == 2
