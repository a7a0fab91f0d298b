"""Whole algorithms against the papers' figures and against pymoo."""

import moocore
import numpy as np
import pytest
from pymoo.algorithms.moo.age import AGEMOEA
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.util.ref_dirs import get_reference_directions
from scipy import stats
from support import solve

from moea_cli.problems.registry import built_in


def igd(problem, fronts):
    reference = problem.front()
    return np.array([moocore.igd(front, reference) for front in fronts])


def test_eag_reaches_99_percent_of_the_exact_release_front():
    problem = built_in("Cu-80/R-800")
    found, exact = (
        moocore.hypervolume(front / problem.totals, ref=[1, 0], maximise=[False, True])
        for front in (solve("eag-moead", problem, 100_000).front, problem.front())
    )
    assert 0.99 * exact < found < exact


def test_gra_matches_its_paper_on_t1_and_beats_no_allocation():
    problem = built_in("t1", front_size=2000)
    online = [solve("moead-gra", problem, 150_000, seed, snapshots=5) for seed in range(51)]
    early = [np.split(run.arrays["snapshot_points"], run.arrays["snapshot_sizes"].cumsum())[2] for run in online]
    final = igd(problem, [run.front for run in online])
    assert igd(problem, early).mean() == pytest.approx(0.0060, rel=0.15)
    assert final.mean() == pytest.approx(0.0024, rel=0.15)
    none = igd(problem, [solve("moead-gra", problem, 150_000, seed, allocation="none").front for seed in range(15)])
    assert stats.mannwhitneyu(final, none, alternative="less").pvalue < 0.001


def test_ag_switches_phase_repeatedly_and_2eag_once():
    ag, two = (solve(name, built_in("c-400/o-2"), 600_000).arrays for name in ("ag-moead", "2eag-moead"))
    assert len(ag["changes_phase"]) > 10 and two["changes_phase"][:, 1].tolist() == [0, 1]
    assert ag["trace_evaluations"][-1].sum() == 600_000 - 100
    assert ag["trace_members"][-1].sum() == 100 and ag["trace_working"].shape == (21, 100, 2)
    assert (ag["trace_contribution"][-1] <= ag["trace_evaluations"][-1]).all() and ag["trace_contribution"].any()


@pytest.mark.parametrize(
    ("algorithm", "name", "objectives", "fes", "published"),
    [
        ("maoead-dra", "idtlz1", 5, 52_500, 0.0701),
        ("maoead-dra", "idtlz2", 5, 21_000, 0.219),
        ("maoead-dra", "maf2", 5, 52_500, 0.117),
        ("maoea-rd", "dtlz5", 5, 52_500, 0.74209),
        ("moead-dd", "idtlz1", 5, 52_500, 0.1478),
        ("moead-dpaw", "zdt1", 2, 60_000, 0.00261),
        ("moead-dpaw", "dtlz2", 3, 100_000, 0.0380),
        ("cmopso", "zdt1", 2, 60_000, 0.00271),
    ],
)
def test_mean_igd_is_within_15_percent_of_the_paper(algorithm, name, objectives, fes, published):
    problem = built_in(name, objectives=objectives)
    fronts = [solve(algorithm, problem, fes, seed).front for seed in range(3)]
    assert igd(problem, fronts).mean() == pytest.approx(published, rel=0.15)


@pytest.mark.parametrize("switch", ["dual_population", "external_population", "weight_adaptation", "exploration"])
def test_each_part_of_dpaw_can_be_switched_off(switch):
    whole, without = (
        solve("moead-dpaw", built_in("zdt3"), 6000, population=40, **options) for options in ({}, {switch: False})
    )
    assert without.fes == 6000 and not np.array_equal(whole.front, without.front)
    explored = 6000 - 40 - without.arrays["trace_evaluations"][-1].sum()
    assert (explored == 0) == (switch == "exploration")


@pytest.mark.parametrize("name", ["nsga3", "rvea", "age-moea"])
def test_igd_on_dtlz2_is_at_most_5_percent_worse_than_pymoos(name):
    directions = get_reference_directions("das-dennis", 3, n_partitions=12)
    operators = {"crossover": SBX(prob=1.0, eta=20), "mutation": PM(prob=1.0, eta=20)}
    peer = (
        AGEMOEA(91, **operators)
        if name == "age-moea"
        else {"nsga3": NSGA3, "rvea": RVEA}[name](directions, **operators)
    )
    theirs = [minimize(get_problem("dtlz2", n_var=12, n_obj=3), peer, ("n_gen", 200), seed=seed).F for seed in (1, 2)]
    problem = built_in("dtlz2")
    ours = [solve(name, problem, 91 * 200, seed, population=91).front for seed in range(5)]
    assert igd(problem, ours).mean() < 1.05 * igd(problem, theirs).mean()
