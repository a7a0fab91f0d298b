"""The words under a table: its conventions, and whatever a reader has to be warned of."""

from collections import Counter
from collections.abc import Iterable

from moea_cli.analysis.hypervolume import DESCRIPTIONS, SAMPLES
from moea_cli.analysis.indicators import METRIC_INFO, VOLUMES
from moea_cli.analysis.statistics import smallest_rank_sum_p
from moea_cli.analysis.study import Study
from moea_cli.analysis.table import Table
from moea_cli.notes import counted
from moea_cli.store.runs import State

_REFERENCES = {"true": "the true front", "given": "the given front", None: "the non-dominated union of all runs"}
_TESTS = {"wilcoxon": "Wilcoxon's rank-sum test", "ttest": "Welch's t-test"}
_CORRECTIONS = {"holm": "Holm's correction within each instance", "none": "no correction"}


def some(names: Iterable[str], most: int = 4) -> str:
    listed = list(dict.fromkeys(names))
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")


def _by_instance(descriptions: dict[str, str]) -> str:
    kinds = list(dict.fromkeys(descriptions.values()))
    if len(kinds) == 1:
        return kinds[0]
    return "; ".join(f"{kind} ({some(k for k, v in descriptions.items() if v == kind)})" for kind in kinds)


def _hv_convention(hv: str | list[float]) -> str:
    if isinstance(hv, str):
        return f"{hv}: {DESCRIPTIONS[hv]}"
    return f"raw objectives, reference point ({', '.join(f'{value:g}' for value in hv)})"


def _measure(table: Table) -> list[str]:
    metric, instances = table.reading.metric, table.study.instances
    info = METRIC_INFO[metric]
    lines = [f"{info.title} is {info.definition}."]
    if metric in VOLUMES:
        lines.append(f"Convention {_by_instance({r.info.label: _hv_convention(r.yardstick.hv) for r in instances})}.")
    elif metric != "seconds":
        scales = {r.info.label: "divided by their totals" if r.info.totals else "raw" for r in instances}
        lines.append(f"Objectives are {_by_instance(scales)}.")
    if metric != "seconds":
        lines.append(
            f"Reference front: {_by_instance({r.info.label: _REFERENCES[r.info.reference_kind] for r in instances})}."
        )
    if table.reading.target is not None:
        lines.append(
            "A cell counts the evaluations at the first snapshot that reaches the target, in the runs that do."
        )
    return [" ".join(lines)]


def conventions(tables: list[Table], effect: bool = False) -> list[str]:
    """For tables that differ in their checkpoint or target only."""
    table, study = tables[0], tables[0].study
    options, counts = study.options, sorted({cell.planned for cell in table.cells})
    runs = counted(counts[0], "run") if len(counts) == 1 else f"{counts[0]} to {counts[-1]} runs"
    cells = "mean (standard deviation)" if options.statistic == "mean" else "median (interquartile range)"
    lines = [f"{cells.capitalize()} of {runs}; {'higher' if table.reading.higher_is_better else 'lower'} is better."]
    if len(study.algorithms) > 1:
        lines[0] += (
            f" Against the baseline {study.baseline}: + better, - worse, = no significant difference, by "
            f"{_TESTS[options.test]}, two-sided, at level {options.alpha:g} with {_CORRECTIONS[options.correction]}."
        )
    if effect:
        lines[0] += " A is Vargha and Delaney's effect size: the chance that a run beats one of the baseline's."
    if len(tables) == 1 and (p := table.ranking[1]) is not None:
        lines[0] += f" Friedman's test on the ranks of {len(table.costs)} instances: p = {p:.2g}."
    return lines + _measure(table)


def _too_few_runs(table: Table) -> list[str]:
    options, short = table.study.options, []
    for instance, row in table.rows.items():
        base, others = row.get(table.study.baseline), [cell for cell in row.values() if cell.verdict]
        if base and others and options.test == "wilcoxon":
            least = smallest_rank_sum_p(base.runs, max(cell.runs for cell in others))
            hopeless = least * (len(others) if options.correction == "holm" else 1) >= options.alpha
            short += [instance] * (hopeless and all(cell.verdict == "same" for cell in others))
        else:
            short += [instance] * any(cell.p_adjusted is None for cell in others)
    return [f"Too few runs for this test to ever reach significance on {some(short)}. Add runs."] * bool(short)


def incomplete(study: Study) -> list[str]:
    lines, counts = [], Counter[State]()
    shown = [(r, label) for r in study.instances for label in study.algorithms if label in r.cells]
    for results, label in shown:
        counts += results.contents[label].counts
    if faults := [f"{counts[state]:,} {state}" for state in State if state != State.DONE and counts[state]]:
        lines.append(
            f"Only {counts[State.DONE]:,} of {counts.total():,} runs are included: {', '.join(faults)}. "
            "`moea status` lists them and `moea run` makes them."
        )
    cells = [results.cells[label] for results, label in shown]
    if timed := [cell.instance for cell in cells if cell.seconds]:
        lines.append(f"Runs on {some(timed)} have a budget in seconds, so they do not repeat exactly.")
    rules = {cell.algorithm: cell.charging for cell in cells if not cell.imported}
    for rule in dict.fromkeys(filter(None, rules.values())) if len(set(rules.values())) > 1 else ():
        lines.append(f"Evaluations are charged differently for {some(k for k in rules if rules[k] == rule)}: {rule}")
    if imported := [cell.algorithm for cell in cells if cell.imported]:
        lines.append(f"Imported, with final fronts only and no known budget: {some(imported)}.")
    for results, label in shown:
        offline = results.cells[label].parameters.get("allocation") == "offline" and results.runs(label)
        if offline and (cost := results.runs(label)[0].record().get("preparation")):
            place = f"{label} on {results.info.label}"
            lines.append(f"{place} first spent {cost['fes']:,} evaluations on {cost['name']}, outside the budget.")
    return lines


def warnings_about(tables: list[Table]) -> list[str]:
    cells, lines, reading = [cell for table in tables for cell in table.cells], [], tables[0].reading
    if any(cell.approximate for cell in cells):
        lines.append(f"~ marks a deterministic approximation of the hypervolume, from {SAMPLES:,} directions.")
    if reading.target is not None or any(cell.runs < cell.planned for cell in cells):
        lines.append(f"[k/n]: k of the n runs {'have a value' if reading.target is None else 'reached the target'}.")
    for table in tables if reading.target is None and reading.metric != "seconds" else ():
        made = {
            (r.info.label, label) for r in table.study.instances for label in r.cells if not r.cells[label].imported
        }
        own = [cell for cell in table.cells if table.reading.at == 1 or (cell.instance, cell.algorithm) in made]
        when = "" if table.reading.at == 1 else f" by {100 * table.reading.at:g}%"
        for what, count in (
            (f"found no feasible solution{when}, and so no value", lambda cell: len(cell.scores) - cell.runs),
            (
                f"lay wholly outside the reference box{when}, so that HV is 0",
                lambda cell: sum(s.outside for s in cell.scores.values()),
            ),
        ):
            if hit := [cell for cell in own if count(cell)]:
                places = some(f"{count(cell)} of {cell.algorithm} on {cell.instance}" for cell in hit)
                lines.append(f"{counted(sum(map(count, hit)), 'run')} {what}: {places}.")
    return list(dict.fromkeys([*lines, *_too_few_runs(tables[-1]), *incomplete(tables[0].study)]))
