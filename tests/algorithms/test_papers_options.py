"""The options and instances that follow the papers' authors rather than their text."""

import shutil

import numpy as np
from support import moea, new_search, table

from moea_cli.algorithms.moead_dpaw import MoeadDpaw
from moea_cli.problems.registry import built_in


def test_dpaw_explores_by_crossing_with_the_pareto_population_only_when_told_to():
    """Without mutation, SBX leaves about half of a child's variables as they were in its first parent."""
    kept = {}
    for by in ("mutation", "crossover"):
        search = new_search("moead-dpaw", built_in("zdt1"), 1000, mutation_rate=0, exploration_by=by)
        pareto, rows = search.random_population(50), np.arange(10, 50)
        children = MoeadDpaw(exploration_by=by)._children(search, pareto, rows)
        kept[by] = np.mean(children.x == pareto.x[rows])
        assert search.evaluations == 90
    assert kept["mutation"] == 1 and 0.45 < kept["crossover"] < 0.6


def test_an_exported_asymmetric_instance_keeps_its_directions(here):
    moea("export", "c-9/o-2/asymmetric", "out")
    first = sorted((here / "out").glob("*.tsp"))[0].read_text()
    numbers = first.partition("EDGE_WEIGHT_SECTION")[2].replace("EOF", "").split()
    assert "ATSP" in first and list(map(int, numbers)) == built_in("c-9/o-2/asymmetric").costs[:, :, 0].ravel().tolist()


def test_the_eag_authors_release_plan_gets_about_their_hypervolume(public_data, here):
    """Their table II has 0.6504 for EAG-MOEA/D and 0.6338 for MOEA/D. Both margins are four standard errors or more."""
    shutil.copytree(public_data / "eag_authors", here, dirs_exist_ok=True, copy_function=shutil.copyfile)
    here.chmod(0o700)
    moea("init", "eag-authors")
    moea("run", "eag-authors.yaml", "--runs", 2, "--fes", 100_000, "-j", 1)
    means = {row["algorithm"]: float(row["mean"]) for row in table("results", "--instance", "Cu-100/R-1000")[:8]}
    assert abs(means["eag-moead"] - 0.6504) < 0.001 and abs(means["moead"] - 0.6338) < 0.01
