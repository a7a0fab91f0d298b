import pytest
from support import ROOT, moea, write

from moea_cli import catalogue
from moea_cli.config.plan import read_plan
from moea_cli.config.resolved_config import resolved_config

GOOD = "fes: 1000\nalgorithms: [nsga2]\ninstances: [zdt1]\n"


def plan(text):
    return read_plan(write("x.yaml", text))


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (GOOD + "rnus: 3", 4, "unknown key 'rnus'. Did you mean 'runs'?"),
        (GOOD + "fes: 5", 4, "`fes` is also on line 1"),
        (GOOD + "FEs: 5", 4, "`FEs` repeats the key on line 1"),
        (GOOD + "algorithm: moead", 4, "repeats the key on line 2"),
        (GOOD + "runs: many", 4, "`runs` is 'many', but it should be a whole number"),
        (GOOD + "runs: 2.5", 4, "should be a whole number"),
        (GOOD + "runs: 0", 4, "greater than or equal to 1"),
        (GOOD + "runs:", 4, "`runs` is empty"),
        (GOOD + "seed: [1", 4, "not valid YAML"),
        (GOOD + "analysis:\n  metrics: [hv, idg]", 5, "Did you mean 'igd'?"),
        (GOOD + "analysis:\n  baseline: moead", 5, "unknown baseline 'moead'"),
        (GOOD + "analysis: {hv: [1, 2, 3]}", 4, "3 values, but zdt1 has 2"),
        (GOOD + "seed: !!python/object/apply:os.getcwd []", 4, "tags"),
        (GOOD + "seed: " + "[" * 50 + "]" * 50, 4, "nested deeper"),
        (GOOD + "seed: &a [*a]", 4, "aliases expand"),
        (
            GOOD + "seed: [&a0 [1,1], " + ", ".join(f"&a{k + 1} [{f'*a{k},' * 9}]" for k in range(9)) + "]",
            4,
            "aliases expand",
        ),
        (GOOD.replace("1000", "400.000"), 1, "thousands"),
        (GOOD.replace("1000", "99"), 2, "budget of 99 evaluations is below the population of 100"),
        (GOOD.replace("fes: 1000", "runs: 2"), 3, "no budget"),
        (GOOD.replace("nsga2", "eag-moaed"), 2, "Did you mean 'eag-moead'?"),
        (GOOD.replace("nsga2", "nsga2, nsga2"), 2, "its own `label`"),
        (GOOD.replace("nsga2", "{name: moead, neighbors: 500}"), 2, "above the population"),
        (GOOD.replace("nsga2", "{name: moead, detla: 1}"), 2, "Did you mean 'delta'?"),
        (GOOD.replace("nsga2", "{name: nsga2, nr: 1}"), 2, "unknown nsga2 parameter 'nr'"),
        (GOOD.replace("[nsga2]", "\n  - name: moead\n    delta: 1.5"), 4, "less than or equal to 1"),
        (GOOD.replace("[nsga2]", "\n  - name: moead\n    sweep:\n      nr: [1, -1]"), 5, "`nr` is '-1'"),
        (GOOD.replace("nsga2", "{name: moead, crossover: order}"), 2, "does not fit real variables"),
        (GOOD.replace("nsga2", "cmopso").replace("zdt1", "c-9/o-2"), 2, "cmopso cannot run on c-9/o-2"),
        (GOOD.replace("nsga2", "moead-ls"), 2, "moead-ls cannot run on zdt1"),
        (GOOD.replace("nsga2", "{name: moead-gra, allocation: offline}").replace("zdt1", "c-9/o-2"), 2, "known front"),
        (GOOD.replace("nsga2", "{label: x}"), 2, "needs a name"),
        (GOOD.replace("zdt1", "ztd1"), 3, "Did you mean 'zdt1'?"),
        (GOOD.replace("zdt1", "c-9999999/o-2"), 3, "3 to 10,000 cities"),
        (GOOD.replace("zdt1", "{name: dtlz2, objectives: 99}"), 3, "less than or equal to 15"),
        (GOOD.replace("zdt1", "{name: zdt1, population: 1e9}"), 3, "less than or equal to 5000"),
        (GOOD.replace("zdt1", "{name: a, tsplib: [no.tsp, b.tsp]}"), 3, "no.tsp: there is no such file"),
        (GOOD.replace("zdt1", "{name: a, python: p.py}"), 3, "file.py:name"),
        (GOOD.replace("zdt1", "zdt1, zdt2") + "runs: 1000000", 4, "the limit is 1,000,000"),
    ],
)
def test_bad_input_is_refused_with_file_and_line_before_any_work(here, text, line, message):
    result = moea("run", write("good.yaml", GOOD), write("bad.yaml", text), code=2)
    assert result.stderr.startswith(f"Error: bad.yaml, line {line}: ") and message in result.stderr
    assert result.stderr.count("\n") == 1 and not result.stdout and not (here / "results").exists()


@pytest.mark.parametrize("budget", ["400000", "400_000", "400,000", "4e5", "0.4e6", "'400 000'"])
def test_ways_to_write_a_budget(here, budget):
    found = plan(
        f"FEs: {budget}\nalgorithm: EAG-MOEA/D\ninstances: [C1_DTLZ1, {{Name: zdt1, fes: {budget}, label: no}}]"
    )
    assert [(cell.cell.instance, cell.cell.algorithm, cell.cell.fes) for cell in found.cells] == [
        ("C1_DTLZ1", "EAG-MOEA/D", 400_000),
        ("no", "EAG-MOEA/D", 400_000),
    ]


def test_sweeps_lists_of_objectives_and_populations(here):
    found = plan("""
        algorithms: [{name: moead, sweep: {nr: [1, 2], T: [5]}}, {name: NSGA-III, population: 100}]
        instance: {name: dtlz2, objectives: [3, 5], fes: [1000, 2000], population: 70}
    """)
    assert [(c.instance.label, c.column.label, c.algorithm.size, c.settings.fes) for c in found.cells] == [
        ("dtlz2/o-3", "moead nr=1 neighbours=5", 66, 1000),
        ("dtlz2/o-3", "moead nr=2 neighbours=5", 66, 1000),
        ("dtlz2/o-3", "NSGA-III", 91, 1000),
        ("dtlz2/o-5", "moead nr=1 neighbours=5", 70, 2000),
        ("dtlz2/o-5", "moead nr=2 neighbours=5", 70, 2000),
        ("dtlz2/o-5", "NSGA-III", 85, 2000),
    ]


def test_dry_run_shows_the_population_really_used_and_writes_nothing(here):
    config = write(
        "x.yaml", "fes: 900\nalgorithm: {name: moead, population: 100, constraints: ignore}\ninstance: c1-dtlz1"
    )
    output = moea("run", config, "--dry-run", "--runs", 7).stdout
    assert "population of 91" in output and "7 runs to do" in output and "ignores constraints" in output
    assert list(here.iterdir()) == [here / config]


def test_seeds_follow_the_content_not_the_spelling(here):
    one = plan("fes: 900\nalgorithms: [nsga2, moead, {name: moead, nr: 2, label: b}]\ninstances: [zdt1, zdt2]")
    other = plan("fes: 900\nalgorithm: {name: NSGA-II, label: mine, eta_c: 20}\ninstance: ZDT-1")
    assert other.cells[0].seed(1) == one.cells[0].seed(1)
    assert len({cell.seed(run) for cell in one.cells for run in (1, 2)}) == 12


@pytest.mark.parametrize("name", sorted(catalogue.configs().keys() - {"eag-authors"}))
def test_every_shipped_config_resolves_to_one_that_plans_the_same_runs(here, name):
    first = read_plan(ROOT / catalogue.configs()[name])
    again = plan(resolved_config(first, here))
    assert [(cell.cell, cell.seed(1)) for cell in again.cells] == [(cell.cell, cell.seed(1)) for cell in first.cells]
    assert again.analysis == first.analysis
