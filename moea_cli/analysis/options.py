"""The choices behind a table: a config's `analysis`, which command-line options override."""

from typing import Annotated, Literal, get_args

from pydantic import BeforeValidator, Field

from moea_cli.errors import InputError
from moea_cli.names import find, unknown
from moea_cli.settings import Number, Settings

Metric = Literal["hv", "igd", "deltap", "igdplus", "gd", "epsilon", "hvdiff", "feasible", "seconds"]
Convention = Literal["normalised", "eag", "ag", "gra", "madra", "dpaw"]
METRICS: tuple[str, ...] = get_args(Metric)
CONVENTIONS: tuple[str, ...] = get_args(Convention)
_SPELLINGS = {"igd+": "igdplus", "δp": "deltap", "hypervolume": "hv"}


def metric_named(name: str) -> str:
    """IGD+ has to be told from IGD before punctuation is dropped."""
    metric = _SPELLINGS.get(name.strip().casefold()) or find(name, METRICS)
    if metric is None:
        raise InputError(unknown("metric", name, METRICS))
    return metric


def _metrics(value: object) -> object:
    names = value.split(",") if isinstance(value, str) else value
    if not (isinstance(names, list | tuple) and all(isinstance(name, str) for name in names)):
        return value
    return list(dict.fromkeys(map(metric_named, names)))


HvChoice = Convention | list[Number]


class AnalysisOptions(Settings):
    baseline: str | None = None
    """The label that the others are tested against. Default: the first algorithm."""
    metrics: Annotated[list[Metric], BeforeValidator(_metrics), Field(min_length=1)] = Field(["hv", "igd", "deltap"])
    """The tables that `moea run` writes; it prints the first."""
    test: Literal["wilcoxon", "ttest"] = "wilcoxon"
    """Wilcoxon's rank-sum test or Welch's t-test, two-sided."""
    correction: Literal["holm", "none"] = "holm"
    """For the number of algorithms compared on one instance."""
    alpha: Annotated[Number, Field(gt=0, lt=1)] = 0.05
    """The significance level."""
    statistic: Literal["mean", "median"] = "mean"
    """Cells show mean (std) or median (IQR)."""
    hv: HvChoice = "normalised"
    """An HV convention, or a reference point in the objectives' own units."""
    distances: Literal["raw", "scaled"] = "raw"
    """For IGD, IGD+, GD, Δp and ε: the objectives as they are, or each divided by its range in the reference front."""
    infeasible: Literal["last", "omit"] = "last"
    """Runs that found no feasible solution rank last in tests, best marks and ranks, or are left out of them."""
