"""Users' own functions: mixed variables beside pymoo, two workers on one slow run, and the cost of a Python call.

`python -m benchmarks.simulations [mixed] [workers] [calls]` does the named parts, or all.
"""

import json
import math
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core import mixed
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.variable import Binary, Choice, Integer, Real, Variable
from pymoo.optimize import minimize

import moea_cli
from benchmarks.common import command, print_machine, print_table, solve
from moea_cli.problems.custom import Handling, PythonInstance
from moea_cli.problems.registry import built_in

Design = dict[str, Any]
POPULATION, EVALUATIONS, SEEDS = 50, 3000, 15
# Density, stiffness and strength.
ALLOYS = {"steel": (7.8, 210, 350), "brass": (8.5, 100, 200), "aluminium": (2.7, 70, 240), "titanium": (4.5, 110, 800)}
# Reliability, cost and weight.
PARTS = {"a": (0.90, 4, 6), "b": (0.70, 1, 4), "c": (0.97, 9, 3), "d": (0.80, 3, 2), "e": (0.85, 2, 8)}
# Where the other variables are best, and what that costs. Neighbours in the list are unlike each other.
MODES = {"p": (0.2, 0.3), "q": (0.9, 0.0), "r": (0.5, 0.6), "s": (0.1, 0.1), "t": (0.7, 0.4), "u": (0.35, 0.2)}
SLEEPER = """import time
from moea_cli import Problem, Real

def function(x):
    time.sleep(0.05)
    return x[0], 1 - x[0] ** 0.5 + x[1:].sum()

problem = Problem(function, Real(0, 1, 10), 2)
"""


def girder(x: Design) -> tuple[list[float], list[float]]:
    density, modulus, strength = ALLOYS[x["alloy"]]
    area = 2 * x["wall"] * (x["height"] + x["width"]) * (1 + 0.03 * x["ribs"])
    inertia = x["wall"] * x["height"] ** 2 * (x["height"] + 3 * x["width"]) / 6 * (2 if x["clamped"] else 1)
    limits = [4e6 * x["height"] / inertia / strength - 1, x["height"] / x["wall"] / (40 + 15 * x["ribs"]) - 1]
    return [density * area / 1000 + 0.8 * x["clamped"], math.log10(1e10 / (modulus * inertia))], limits


def redundancy(x: Design) -> tuple[list[float], list[float]]:
    """Stages in series, each of some parts in parallel that are run below their rating."""
    works, cost, weight = 1.0, 0.0, 0.0
    for k in range(5):
        (reliability, price, mass), count, load = PARTS[x[f"part{k}"]], x[f"count{k}"], x[f"load{k}"]
        works *= 1 - ((1 - reliability) * load * (1 + 0.2 * k)) ** count
        cost, weight = cost + count * price / load, weight + count * mass
    return [math.log10(max(1 - works, 1e-12)), cost], [weight / 70 - 1]


def modes(x: Design) -> tuple[list[float], list[float]]:
    """An octant of a sphere, whose distance depends on choices that move the other variables' best values."""
    distance = 1.0
    for k in range(3):
        centre, price = MODES[x[f"mode{k}"]]
        distance += price + 2 * (x[f"level{k}"] - centre) ** 2 + (x[f"steps{k}"] / 20 - centre) ** 2
        distance += 0.1 * (x[f"switch{k}"] != (centre > 0.4))
    a, b = math.pi / 2 * x["a"], math.pi / 2 * x["b"]
    return [distance * math.cos(a) * math.cos(b), distance * math.cos(a) * math.sin(b), distance * math.sin(a)], []


def repeated(times: int, **variables: Variable) -> dict[str, Variable]:
    return {f"{name}{k}": variable for k in range(times) for name, variable in variables.items()}


class Mixed(ElementwiseProblem):
    """Both libraries get this very object."""

    def __init__(self, function: Callable[[Design], Any], variables: dict[str, Variable], m: int, limits: int) -> None:
        super().__init__(vars=variables, n_obj=m, n_ieq_constr=limits)
        self.function = function

    def _evaluate(self, x: Design, out: dict[str, object], *_: object, **__: object) -> None:
        out["F"], limits = self.function(x)
        if limits:
            out["G"] = limits


def mixed_problems() -> list[Mixed]:
    section = {"height": Real(bounds=(40, 300)), "width": Real(bounds=(20, 150)), "wall": Real(bounds=(0.5, 12))}
    section |= {"ribs": Integer(bounds=(0, 8)), "alloy": Choice(options=list(ALLOYS)), "clamped": Binary()}
    stages = repeated(5, part=Choice(options=list(PARTS)), count=Integer(bounds=(1, 6)), load=Real(bounds=(0.3, 1)))
    unit = Real(bounds=(0, 1))
    blocks = repeated(3, mode=Choice(options=list(MODES)), level=unit, steps=Integer(bounds=(0, 20)), switch=Binary())
    return [
        Mixed(girder, section, 2, 2),
        Mixed(redundancy, stages, 2, 1),
        Mixed(modes, {"a": unit, "b": unit} | blocks, 3, 0),
    ]


def their_front(problem: Mixed, seed: int, same_rate: bool = False) -> np.ndarray:
    """With pymoo's defaults, each kind of variable has a rate of its own, and every choice mutates half the time."""
    repeats = mixed.MixedVariableDuplicateElimination()
    mating = mixed.MixedVariableMating(eliminate_duplicates=repeats)
    for mutation in mating.mutation.values() if same_rate else ():
        mutation.prob_var = Real(1 / problem.n_var)
    algorithm = NSGA2(POPULATION, sampling=mixed.MixedVariableSampling(), mating=mating, eliminate_duplicates=repeats)
    return minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed).F


def our_front(problem: Mixed, seed: int) -> np.ndarray:
    front = moea_cli.solve(problem, "nsga2", fes=EVALUATIONS, seed=seed, population=POPULATION)
    return front.to_numpy()[:, : problem.n_obj].astype(float)


def compare_on(problem: Mixed) -> list[str]:
    """Objectives are scaled to the best of all runs together, and HV is measured from 1.1."""
    solvers = our_front, their_front, partial(their_front, same_rate=True)
    runs = [[front(problem, seed) for seed in range(1, SEEDS + 1)] for front in solvers]
    best = moocore.filter_dominated(np.concatenate([front for fronts in runs for front in fronts]))
    medians = [
        statistics.median(moocore.hypervolume((f - best.min(axis=0)) / np.ptp(best, axis=0), ref=1.1) for f in fronts)
        for fronts in runs
    ]
    ratio = medians[0] / max(medians[1:])
    return [problem.function.__name__, *(f"{hv:.4f}" for hv in [*medians, ratio])]


def mixed_variables() -> None:
    header = ["median HV", "`nsga2`", "pymoo", "pymoo, mutating at 1/n", "ratio to the better"]
    print_table(header, map(compare_on, mixed_problems()))


class Timing(NamedTuple):
    run: float
    command: float
    front: str


def two_workers() -> None:
    """The function sleeps, so other work on the machine hardly matters."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "sleeper.py").write_text(SLEEPER)
        (folder / "x.yaml").write_text(
            "runs: 1\nfes: 2000\nalgorithm: nsga2\ninstance: {name: p, python: sleeper.py:problem}"
        )
        command("run", "x.yaml", "--fes", 200, "--out", "warm", folder=folder)

        def timing(backend: str, jobs: int) -> Timing:
            out = f"{backend}-{jobs}"
            usage = command("run", "x.yaml", "--backend", backend, "-j", jobs, "--out", out, folder=folder)
            record = json.loads((folder / out / "x/p/nsga2/run-001.json").read_text())
            return Timing(record["seconds"], usage.seconds, record["files"]["csv"])

        one, rows = timing("local", 1), []
        for backend in ("local", "dask"):
            two = timing(backend, 2)
            assert two.front == one.front
            for what, a, b in (("the run", one.run, two.run), ("whole command", one.command, two.command)):
                rows.append([backend, what, f"{a:.1f} s", f"{b:.1f} s", f"{a / b:.3f}"])
        print_table(["backend", "time", "one local worker", "two workers", "speed-up"], rows)


def python_calls() -> None:
    """The median of interleaved runs."""
    variables, rows = moea_cli.Real(0, 1, 30), []
    functions = {False: lambda x: (x[0], 1 - x[0] + x[1]), True: lambda x: x[:, :2]}
    problems = [
        PythonInstance(moea_cli.Problem(f, variables, 2, batch=batch), Handling()) for batch, f in functions.items()
    ]
    for name in ("moead", "nsga2"):
        rounds = [
            [solve(name, one, 100_000, seed).seconds for one in (built_in("zdt1"), *problems)] for seed in range(9)
        ]
        compiled, *python = 10 * np.median(rounds, axis=0)
        rows.append([name, f"{compiled:.2f}", *(f"{one:.1f} ({one / compiled:.1f}×)" for one in python)])
    print_table(["µs per evaluation", "compiled ZDT1", "a trivial Python function", "one for batches"], rows)


if __name__ == "__main__":
    parts = {"mixed": mixed_variables, "workers": two_workers, "calls": python_calls}
    print_machine()
    for part in sys.argv[1:] or parts:
        parts[part]()
