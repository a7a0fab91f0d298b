"""`auto` against each problem's best other algorithm: `python -m benchmarks.auto SUITE... --cache FILE`.

The file keeps every run's scores. Delete it, or its lines for an algorithm, after a change to that algorithm.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np

from benchmarks.auto_runs import CASES, Case, Runs
from benchmarks.common import print_table
from moea_cli.algorithms.auto import Auto, Design
from moea_cli.algorithms.base import Algorithm
from moea_cli.algorithms.registry import NAMES, find_algorithm
from moea_cli.components.search import Search
from moea_cli.components.variation.repertoire import Recipe

# A rival is out once its runs below the leader's median outnumber those above by so many.
_DEFICIT = 4


class Rival(NamedTuple):
    name: str
    normalise: bool

    @property
    def label(self) -> str:
        return f"{self.name} normalised" if self.normalise else self.name


def medians(runs: Runs, label: str, method: Algorithm, case: Case, count: int, seen: bool = False) -> dict[str, float]:
    scores = [runs.scores(label, method, case, seed, seen) for seed in range(1, count + 1)]
    shared = set.intersection(*map(set, scores))
    return {name: float(np.median([one[name] for one in scores])) for name in shared}


def best_rival(runs: Runs, case: Case, measure: str, options: argparse.Namespace) -> tuple[str, float]:
    """Its label and median. Every rival challenges the best so far, and gets all its runs unless it falls behind."""
    sign, seen = 1 if "hv" in measure else -1, measure.startswith("best-seen")

    def merit(rival: Rival, seed: int) -> float:
        method = find_algorithm(rival.name)(normalise=rival.normalise)
        return sign * runs.scores(rival.label, method, case, seed, seen)[measure]

    def challenge(rival: Rival, leading: list[float]) -> list[float]:
        found: list[float] = []
        for seed in range(1, options.runs + 1):
            found.append(merit(rival, seed))
            deficit = sum(1 if value <= np.median(leading) else -1 for value in found)
            if deficit >= _DEFICIT or (seed == options.screening and max(found) < min(leading)):
                return []
        return found

    rivals = [Rival(name, normalise) for name in options.rivals for normalise in (False, True)]
    leader, *others = sorted(rivals, key=lambda rival: -merit(rival, 1))
    leading = [merit(leader, seed) for seed in range(1, options.runs + 1)]
    for rival in others:
        if (found := challenge(rival, leading)) and np.median(found) > np.median(leading):
            leader, leading = rival, found
    return leader.label, sign * float(np.median(leading))


def compare(runs: Runs, cases: Sequence[Case], options: argparse.Namespace) -> None:
    # A run for `best-seen` gives the other measures too, so those come first.
    measures = [*(["best-seen hv", "best-seen igd+"] if options.best_seen else []), "hv", "igd+"]
    rows, ratios = [], []
    for case in cases:
        ours = medians(runs, "auto", Auto(), case, options.runs)
        best = {measure: best_rival(runs, case, measure, options) for measure in measures}
        # Where the rival's median is 0, there is no ratio to average.
        ratios.append([ours[name.split()[-1]] / value if value else np.nan for name, (_, value) in best.items()])
        rows.append([case.name, f"{ours['hv']:.4f}", best["hv"][0], *(f"{ratio:.3f}" for ratio in ratios[-1])])

    for title, summary in (("mean", np.nanmean), ("median", np.nanmedian), ("least", np.nanmin), ("most", np.nanmax)):
        rows.append([title, "", "", *(f"{value:.3f}" for value in summary(ratios, axis=0))])
    print_table(["problem", "HV", "best rival", *(f"ratio to {name}" for name in measures)], rows)


def against_stored(runs: Runs, stored: Path, count: int) -> None:
    """`stored` has rows of instance, algorithm and median HV."""
    table, rows = np.genfromtxt(stored, delimiter=",", names=True, dtype=None, encoding="utf-8"), []
    for case in CASES["re"]:
        theirs = table[table["instance"] == case.name.upper()]
        best, ours = theirs[theirs["hv"].argmax()], medians(runs, "auto", Auto(), case, count)["hv"]
        rows.append([case.name, f"{ours:.4f}", best["algorithm"], f"{ours / best['hv']:.4f}"])
    print_table(["problem", "HV", "best stored rival", "HV ratio"], rows)


def variant(changed: Design, operators: slice = slice(None)) -> Auto:
    class Variant(Auto):
        design: ClassVar[Design] = changed

        def recipes(self, search: Search) -> list[Recipe]:
            return super().recipes(search)[operators]

    return Variant()


ABLATIONS = {
    "equal shares for operators": variant(Design(operator_floor=1.0)),
    "equal shares for subproblems": variant(Design(subproblem_floor=1.0)),
    "credit without the stride": variant(Design(stride_power=0.0)),
    "SBX alone": variant(Design(), slice(0, 2)),
    "DE alone": variant(Design(), slice(2, 6)),
    "no margin": variant(Design(margin=0.0)),
    "no steady ranges": variant(Design(steady_ranges=False)),
    "no aiming": variant(Design(aim_from=2.0)),
    "no scouts": variant(Design(scout_until=0.0)),
}


def _summary(title: str, ratios: np.ndarray, cases: Sequence[Case]) -> list[str]:
    return [title, f"{ratios.mean():.3f}", f"{ratios.min():.3f} ({cases[ratios.argmin()].name})"]


def ablate(runs: Runs, cases: Sequence[Case], options: argparse.Namespace) -> None:
    whole, rows = np.array([medians(runs, "auto", Auto(), case, options.runs)["hv"] for case in cases]), []
    for title, method in ABLATIONS.items():
        if any(word in title for word in options.ablate or [""]):
            ratios = [medians(runs, f"auto, {title}", method, case, options.runs)["hv"] for case in cases] / whole
            rows.append(_summary(title, ratios, cases))
    if not options.ablate:
        spread = [medians(runs, "auto", Auto(), case, options.runs, True)["best-seen hv"] for case in cases] / whole
        rows.append(_summary("well-spread points, not those of most volume", spread, cases))
    print_table(["change", "mean HV ratio", "least"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=CASES)
    parser.add_argument("--cache", type=Path, required=True)
    parser.add_argument("--runs", type=int, default=21)
    parser.add_argument("--screening", type=int, default=2, help="runs below the leader's worst that end a rival")
    parser.add_argument("--best-seen", action="store_true", help="also measure the rivals with that result")
    parser.add_argument("--rivals", nargs="+", default=[name for name in NAMES if name not in ("auto", "moead-ls")])
    parser.add_argument("--stored", type=Path, help="for `re`: a folder with rivals.csv and fronts such as RE21.txt")
    parser.add_argument("--ablate", nargs="*", metavar="WORD", help="measure auto's parts: all, or those with a word")
    options = parser.parse_args()

    runs = Runs(options.cache, options.stored)
    for suite in options.suites:
        print(f"{suite}: medians of {options.runs} runs\n")
        if options.ablate is not None:
            ablate(runs, CASES[suite], options)
        elif suite == "re" and options.stored:
            against_stored(runs, options.stored / "rivals.csv", options.runs)
        else:
            compare(runs, CASES[suite], options)


if __name__ == "__main__":
    main()
