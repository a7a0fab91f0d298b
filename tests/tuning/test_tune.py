import json
import os
import signal
import subprocess
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import optuna
import pytest
import yaml
from support import MOEA, flat, moea, rows, table, write

from moea_cli.algorithms.registry import NAMES
from moea_cli.errors import InputError
from moea_cli.tuning.proposals import Proposals
from moea_cli.tuning.quality import Gauge
from moea_cli.tuning.race import Race, survivors
from moea_cli.tuning.tuning_plan import read_tuning

# The best `aim` is 0.7, `noise` does not matter, and neither do an instance's units.
CODE = """
    import os, time
    from typing import Literal
    import numpy as np
    from moea_cli import Algorithm, Problem, Real

    class Guess(Algorithm):
        aim: float = 0.2
        noise: float = 1.0
        mood: Literal["fine", "raises", "dies"] = "fine"

        def run(self, search):
            assert self.mood != "raises", "a bad mood"
            if self.mood == "dies":
                os._exit(3)
            time.sleep(float(os.environ.get("PAUSE", 0)))
            yield search.evaluate(np.column_stack([search.uniform(20), np.full(20, min(self.aim, 1))]))

    def problem(unit):
        return Problem(lambda x: (x[0], unit * (x[0] - 1 - abs(x[1] - 0.7))), Real(0, 1, 2), {"a": "min", "b": "max"})

    small, large, unseen = problem(1e-6), problem(1e6), problem(3)
"""


def config(tune="[aim, noise]", more="test_instances: {name: unseen, python: 'mine.py:unseen'}", trials=40):
    write("mine.py", CODE)
    instances = ", ".join(f"{{name: {name}, python: 'mine.py:{name}'}}" for name in ("small", "large"))
    algorithm = f"{{name: guess, python: 'mine.py:Guess', population: 20, tune: {tune}}}"
    return write(
        "fit.yaml", f"fes: 20\nruns: 6\ntrials: {trials}\nalgorithm: {algorithm}\ninstances: [{instances}]\n{more}"
    )


def winner(folder="results"):
    return yaml.safe_load(Path(folder, "fit/tuned.yaml").read_text())["algorithms"][1]


def journal(folder="results"):
    return json.loads(Path(folder, "fit/tuning.json").read_text())


def test_it_finds_the_parameter_that_matters_and_shows_the_gain_on_unseen_instances(here):
    result = moea("tune", config(), "--debug")
    assert winner()["aim"] == pytest.approx(0.7, abs=0.03) and "carry over" not in result.output
    assert [(row["instance"], row["algorithm"], row["verdict"]) for row in table("results")] == [
        ("unseen", "default", ""),
        ("unseen", "tuned", "better"),
    ]
    aim, noise = rows(Path("results/fit/tables/importance.csv").read_text())
    assert aim["parameter"] == "aim" and float(aim["loss"]) > 30 and float(noise["loss"]) == 0
    assert Path("results/fit/figures/importance.png").is_file() and len(list(here.rglob("run-*.json"))) == 12
    assert sum(map(len, journal()["qualities"].values())) < 0.6 * 40 * 16
    assert "0 runs to do" in moea("run", "results/fit/tuned.yaml").stderr


def test_workers_a_kill_and_further_trials_change_nothing(here):
    path = config(more="")
    assert "may not carry over" in moea("tune", path, "--out", "whole", "--debug").stderr
    process = subprocess.Popen(
        [*MOEA, "tune", path, "--jobs", "2", "--trials", "30"], env=os.environ | {"PAUSE": "0.1"}
    )
    while process.poll() is None and not Path("results/fit/tuning.json").exists():
        time.sleep(0.05)
    process.send_signal(signal.SIGKILL)
    assert process.wait() == -signal.SIGKILL
    assert "already begun" in moea("tune", path, "--jobs", 2, "--trials", 21).stderr
    moea("tune", path, "--backend", "dask", "--jobs", 2)
    assert journal()["candidates"] == journal("whole")["candidates"] and winner()["aim"] == winner("whole")["aim"]
    assert table("results") == table("whole")


def test_failing_candidates_lose_and_a_changed_config_is_refused(here):
    result = moea("tune", config("{aim: {min: 0, max: 1}, mood: [fine, raises, fine]}", trials=12), "--jobs", 1)
    assert (
        winner()["mood"] == "fine"
        and "failed, and so lost: mine.py, line 12: AssertionError: a bad mood" in result.stderr
    )
    assert "--overwrite" in moea("tune", config(), code=2).stderr


def test_the_default_wins_if_nothing_is_better(here):
    assert (
        "No candidate beat the default" in moea("tune", config("{aim: {min: 0, max: 0.1}}", trials=5), "--debug").stdout
    )
    assert winner()["aim"] == 0.2


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        ("nsga2", "tuning takes one algorithm with `tune`"),
        ("{name: nsga2, tune: [etac, eta]}", "unknown nsga2 parameter 'eta'"),
        ("{name: nsga2, eta_c: 5, tune: [eta_c]}", "both set and tuned"),
        ("{name: nsga2, tune: {eta_c: {min: 9, max: 2}}}", "`min` below `max`"),
        ("{name: nsga2, tune: {eta_c: {min: -1, max: 2}}}", "greater than or equal to 0"),
        ("{name: nsga2, tune: {population: {min: 2.5, max: 9}}}", "whole number"),
        ("{name: nsga2, tune: {population: {min: 20, max: 900}}}", "below the population of 900"),
        ("{name: nsga2, tune: {crossover: [sbx, pmx]}}", "does not fit real variables"),
        ("{name: nsga2, tune: {crossover: {min: 1, max: 2}}}", "a list of values"),
        ("{name: nsga2, tune: [de_f]}", "`de_f` has no effect here"),
        ("{name: nsga2, tune: all, sweep: {eta_c: [1]}}", "does not go with"),
        ("{name: nsga2, tune: all}\ntest_instances: [ZDT1]", "would be no test"),
        ("{name: nsga2, tune: all}\ntest_instances: [zdt5]", "unknown problem"),
    ],
)
def test_bad_input_is_refused_before_any_work(here, algorithm, message):
    error = moea("tune", write("x.yaml", f"fes: 500\ninstance: zdt1\nalgorithm: {algorithm}"), code=2).stderr
    assert "x.yaml, line" in error and message in flat(error) and not Path("results").exists()


def test_all_draws_only_valid_settings_with_the_parameters_of_their_parts(here):
    plan = read_tuning(write("x.yaml", "fes: 300\ninstance: zdt1\nalgorithm: {name: moead, nr: 2, tune: all}"))
    proposals = Proposals(plan, [], 1)
    settings = [proposals.next().setting for _ in range(80)]
    assert {one["crossover"] for one in settings} == {"sbx", "de", "de-current-to-best", "blx", "two-point"}
    for one in settings:
        assert ("eta_c" in one) == (one["crossover"] == "sbx") and ("de_f" in one) == one["crossover"].startswith("de")
        assert ("crossover.alpha" in one) == (one["crossover"] == "blx") and ("theta" in one) == (
            one["scalarizing"] == "pbi"
        )
        assert one["neighbours"] <= one["population"] <= 300 and "nr" not in one
        assert plan.cell(one, plan.training.cells[0]).algorithm.result_size == 100


@pytest.mark.filterwarnings("ignore:PartialFixedSampler is experimental")
def test_a_model_that_insists_on_an_invalid_setting_does_not_end_the_tuning(here, monkeypatch):
    stubborn = optuna.samplers.PartialFixedSampler({"0": "10", "1": "50"}, optuna.samplers.RandomSampler(1))
    monkeypatch.setattr(optuna.samplers, "TPESampler", lambda **_: stubborn)
    algorithm = "{name: moead, tune: {population: [10, 100], neighbours: [5, 50]}}"
    proposals = Proposals(read_tuning(write("x.yaml", f"fes: 300\ninstance: zdt1\nalgorithm: {algorithm}")), [], 1)
    drawn = {tuple(proposals.next().setting.values()) for _ in range(20)}
    assert drawn == {("10", "5"), ("100", "5"), ("100", "50")}


@pytest.mark.parametrize("instance", ["zdt1", "c-9/o-2", "Cu-2/R-9"])
def test_every_algorithm_has_something_to_tune(here, instance):
    for name in NAMES:
        path = write("x.yaml", f"fes: 5000\ninstance: {instance}\nalgorithm: {{name: {name}, tune: all}}")
        try:
            plan = read_tuning(path)
        except InputError as error:
            assert "cannot run on" in error.message
            continue
        assert Proposals(plan, [], 1).next().setting, name


def test_quality_by_hand():
    gauge = Gauge.of(np.array([[0, 0], [10, 200], [10, 100.0]]), (False, True))
    assert gauge.volume == pytest.approx(0.21) and gauge(np.array([[0, 0.0]])) == pytest.approx(0.11 / 0.21)
    assert gauge(np.array([[5, 100.0]])) == pytest.approx(1 + np.log(0.36 / 0.21))
    assert 0 > gauge(np.array([[20, 0.0]])) > gauge(np.array([[1e300, 0]])) > gauge(np.zeros((0, 2))) == -1


def test_only_hopeful_candidates_among_the_best_third_go_on():
    leads = np.array([[-1, -1.1], [0.5, -0.7], [np.nan, 9], [1, 1.2], [-3, 2.5], [-2, -2]])
    assert survivors(leads).tolist() == [3, 1] and survivors(leads[[0, 2, 5]]).tolist() == []


@pytest.mark.parametrize("luck", [-1, 0.1])
def test_the_defaults_luck_on_the_first_blocks_does_not_reorder_the_candidates(here, luck):
    def qualities(settings, blocks):
        ease, first = np.sin(blocks), np.array(blocks) < 4
        rows = [ease - abs(one["aim"] - 0.7) if one else ease - 0.5 + luck * first for one in settings]
        return np.reshape(rows, (len(settings), len(blocks)))

    learnt = SimpleNamespace(candidates=[])
    trials = SimpleNamespace(qualities=qualities, calibrate=lambda pilots: None, cause=lambda setting: None)
    race = Race(read_tuning(config("[aim]")), learnt, trials)
    race.run(lambda count: None)
    assert race.gains == pytest.approx([0.5 - abs(one.setting["aim"] - 0.7) - luck / 4 for one in learnt.candidates])
