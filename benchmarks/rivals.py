"""Each peer library on its fastest route. A function takes a seed and returns a minimised front."""

from collections.abc import Callable
from typing import Any

import genoxide as gx
import numba
import numpy as np
import pygmo
import vamos
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.crossover.ux import UniformCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from vamos.algorithms import MOEADConfig, NSGAIIConfig, NSGAIIIConfig

from moea_cli.problems.simplex import layered_lattice

Runner = Callable[[int], np.ndarray]
NEIGHBOURS, DELTA, NR = 20, 0.9, 2


@numba.njit
def tour_lengths(tours: np.ndarray, costs: np.ndarray) -> np.ndarray:
    lengths = np.empty((len(tours), 2))
    for k in range(len(tours)):
        first, second, previous = 0, 0, np.uint64(tours[k, -1])
        for i in range(tours.shape[1]):
            city = np.uint64(tours[k, i])
            first, second, previous = first + costs[previous, city, 0], second + costs[previous, city, 1], city
        lengths[k, 0], lengths[k, 1] = first, second
    return lengths


@numba.njit
def release_shares(plans: np.ndarray, costs: np.ndarray, values: np.ndarray) -> np.ndarray:
    shares = np.empty((len(plans), 2))
    for k in range(len(plans)):
        cost = value = 0
        for i in range(plans.shape[1]):
            cost, value = cost + plans[k, i] * costs[i], value + plans[k, i] * values[i]
        shares[k, 0], shares[k, 1] = cost, -value
    return shares / np.array([costs.sum(), values.sum()]) + np.array([0, 1])


@numba.njit
def uf1(x: np.ndarray) -> np.ndarray:
    """With the same table of angles that our UF1 uses."""
    n, f = x.shape[1], np.empty((len(x), 2))
    angles = np.arange(1, n + 1) * np.pi / n
    cosines, sines = np.cos(angles), np.sin(angles)
    for k in range(len(x)):
        sine, cosine, odd, even = np.sin(6 * np.pi * x[k, 0]), np.cos(6 * np.pi * x[k, 0]), 0.0, 0.0
        for j in range(1, n):
            square = (x[k, j] - sine * cosines[j] - cosine * sines[j]) ** 2
            odd, even = (odd, even + square) if j & 1 else (odd + square, even)
        f[k, 0], f[k, 1] = x[k, 0] + 2 * odd / ((n - 1) // 2), 1 - np.sqrt(x[k, 0]) + 2 * even / (n // 2)
    return f


def _genoxide(kind: Any, genome: Any, function: Any, m: int, fes: int, **options: Any) -> Runner:
    def run(seed: int) -> np.ndarray:
        algorithm = kind(genome, objectives=["minimize"] * m, seed=seed, **options)
        return algorithm.run(function, evaluations=fes, batch=True).front_objectives

    return run


def _pygmo(problem: Any, size: int, algorithm: Callable[[int], Any]) -> Runner:
    return lambda seed: pygmo.algorithm(algorithm(seed)).evolve(pygmo.population(problem, size, seed=seed)).get_f()


def _pymoo(problem: Any, algorithm: Any, fes: int) -> Runner:
    return lambda seed: minimize(problem, algorithm, ("n_eval", fes), seed=seed).F


def _vamos(problem: str, algorithm: str, builder: Any, fes: int, **sizes: int) -> Runner:
    """Seed 0 only warms its kernels up."""

    def run(seed: int) -> np.ndarray:
        options = {"algorithm": algorithm, "algorithm_config": builder.build(), "engine": "numba", "seed": seed}
        return vamos.optimize(problem, max_evaluations=fes if seed else 1000, **options, **sizes).F

    return run


def _vamos_sbx(builder: Any, size: int, n: int) -> Any:
    return builder.pop_size(size).crossover("sbx", prob=1.0, eta=20.0).mutation("pm", prob=1 / n, eta=20.0)


def _vamos_moead(size: int) -> Any:
    """With whole generations as batches, which is its fastest route."""
    builder = _vamos_sbx(MOEADConfig.builder(), size, 30).weight_vectors(divisions=size - 1).aggregation("tchebycheff")
    return builder.neighbor_size(NEIGHBOURS).delta(DELTA).replace_limit(NR).batch_size(size).use_numba_variation()


def _moead_options(size: int) -> dict[str, Any]:
    weights = layered_lattice(size, 2)
    return {"weights": weights, "neighbors": NEIGHBOURS, "neighbor_mating": DELTA, "max_replacements": NR}


def _pymoo_moead(size: int, **operators: Any) -> Any:
    return MOEAD(layered_lattice(size, 2), n_neighbors=NEIGHBOURS, prob_neighbor_mating=DELTA, **operators)


def _sbx(n: int) -> tuple[dict[str, Any], dict[str, Any]]:
    ours = {"crossover": gx.SimulatedBinaryCrossover(20), "mutation": gx.PolynomialMutation(20, rate=1 / n)}
    return ours | {"crossover_rate": 1.0}, {"crossover": SBX(prob=1.0, eta=20), "mutation": PM(prob=1.0, eta=20)}


def moead_de(name: str, size: int, fes: int) -> dict[str, Runner]:
    zdt1 = gx.problems.Zdt1()
    genome, function = (zdt1.genome, zdt1) if name == "zdt1" else (gx.Real([(0, 1)] + [(-1, 1)] * 29), uf1)
    operators = {"crossover": gx.DifferentialEvolutionCrossover(), "mutation": gx.PolynomialMutation(20, rate=1 / 30)}
    problem = pygmo.zdt(1, 30) if name == "zdt1" else pygmo.cec2009(1, False, 30)
    stepping = _vamos_moead(size).crossover("de", cr=1.0, f=0.5)
    options = {"gen": fes // size - 1, "neighbours": NEIGHBOURS, "realb": DELTA, "limit": NR}
    return {
        "genoxide": _genoxide(gx.Moead, genome, function, 2, fes, **operators, **_moead_options(size)),
        "pygmo": _pygmo(problem, size, lambda seed: pygmo.moead(seed=seed, **options)),
        "vamos": _vamos("cec2009_uf1" if name == "uf1" else name, "moead", stepping, fes, n_var=30),
    }


def moead_sbx(size: int, fes: int) -> dict[str, Runner]:
    zdt1, (rust, python) = gx.problems.Zdt1(), _sbx(30)
    return {
        "genoxide": _genoxide(gx.Moead, zdt1.genome, zdt1, 2, fes, **rust, **_moead_options(size)),
        "vamos": _vamos("zdt1", "moead", _vamos_moead(size), fes, n_var=30),
        "pymoo": _pymoo(get_problem("zdt1"), _pymoo_moead(size, **python), fes),
    }


def nsga2(size: int, fes: int) -> dict[str, Runner]:
    zdt1, (rust, python) = gx.problems.Zdt1(), _sbx(30)
    options = {"gen": fes // size - 1, "cr": 0.999, "eta_c": 20, "m": 1 / 30, "eta_m": 20}
    rust |= {"population_size": size, "eliminate_duplicates": False}
    return {
        "genoxide": _genoxide(gx.Nsga2, zdt1.genome, zdt1, 2, fes, **rust),
        "pygmo": _pygmo(pygmo.zdt(1, 30), size, lambda seed: pygmo.nsga2(seed=seed, **options)),
        "vamos": _vamos(
            "zdt1", "nsgaii", _vamos_sbx(NSGAIIConfig.builder(), size, 30).selection("tournament"), fes, n_var=30
        ),
        "pymoo": _pymoo(get_problem("zdt1"), NSGA2(size, eliminate_duplicates=False, **python), fes),
    }


def nsga3(size: int, fes: int) -> dict[str, Runner]:
    dtlz2, (rust, python), directions = gx.problems.Dtlz2(5, 14), _sbx(14), layered_lattice(size, 5)
    rust |= {"reference_directions": directions, "population_size": size, "eliminate_duplicates": False}
    options = {"gen": fes // 212 - 1, "eta_c": 20, "mut": 1 / 14, "divisions": 6}
    theirs = _vamos_sbx(NSGAIIIConfig.builder(), size, 14).selection("tournament")
    algorithm = NSGA3(directions, eliminate_duplicates=False, **python)
    return {
        "genoxide": _genoxide(gx.Nsga3, dtlz2.genome, dtlz2, 5, fes, **rust),
        # Its population must be a multiple of 4.
        "pygmo": _pygmo(pygmo.dtlz(2, 14, 5), 212, lambda seed: pygmo.nsga3(seed=seed, **options)),
        "vamos": _vamos("dtlz2", "nsgaiii", theirs.reference_directions(divisions=6), fes, n_var=14, n_obj=5),
        "pymoo": _pymoo(get_problem("dtlz2", n_var=14, n_obj=5), algorithm, fes),
    }


def genoxide_only(kind: str, name: str, size: int, fes: int, **options: Any) -> dict[str, Runner]:
    """SMS-EMOA or SPEA2, which pygmo lacks, on ZDT1 or on DTLZ2 with three objectives."""
    problem, m, n = (gx.problems.Zdt1(), 2, 30) if name == "zdt1" else (gx.problems.Dtlz2(3, 12), 3, 12)
    options |= _sbx(n)[0] | {"population_size": size, "eliminate_duplicates": False}
    return {"genoxide": _genoxide(getattr(gx, kind), problem.genome, problem, m, fes, **options)}


class _Batched(Problem):
    def __init__(self, function: Callable[[np.ndarray], np.ndarray], n: int) -> None:
        super().__init__(n_var=n, n_obj=2, xl=0, xu=n - 1)
        self.function = function

    def _evaluate(self, x: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self.function(x)


def moead_discrete(problem: Any, size: int, fes: int) -> dict[str, Runner]:
    """Neither peer has these problems, so they get a compiled objective for whole batches."""
    n, tours = problem.encoding.size, problem.encoding.kind == "permutation"
    costs = problem.costs if tours else problem.costs.astype(np.int32)
    values = None if tours else problem.values.astype(np.int32)

    def function(x: np.ndarray) -> np.ndarray:
        return tour_lengths(x, costs) if tours else release_shares(x, costs, values)

    if tours:
        genome, rust = gx.Permutation(n), {"crossover": gx.OrderCrossover(), "mutation": gx.SwapMutation()}
        python = PermutationRandomSampling(), OrderCrossover(), InversionMutation()
    else:
        genome, rust = gx.Binary(n), {"crossover": gx.UniformCrossover(), "mutation": gx.BitFlip(rate=1 / n)}
        python = BinaryRandomSampling(), UniformCrossover(), BitflipMutation()
    algorithm = _pymoo_moead(size, **dict(zip(("sampling", "crossover", "mutation"), python, strict=True)))
    return {
        "genoxide": _genoxide(gx.Moead, genome, function, 2, fes, crossover_rate=1.0, **rust, **_moead_options(size)),
        "pymoo": _pymoo(_Batched(function, n), algorithm, fes),
    }
