"""Options and value types that several commands share."""

import math
import shutil
from collections.abc import Callable
from pathlib import Path

import click

from moea_cli.errors import InputError

PATH = click.Path(path_type=Path)


def _split(values: tuple[str, ...]) -> list[str]:
    return [part.strip() for value in values for part in value.split(",")]


def _finite(text: str, example: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise click.BadParameter(f"'{text}' is not a number. Write it like {example}.")


def shares(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> list[float]:
    """40%, 40 and 0.4 are the same share."""
    result = []
    for text in _split(values):
        value = _finite(text.removesuffix("%"), "40%")
        result.append(value / 100 if text.endswith("%") or value > 1 else value)
        if not 0 <= result[-1] <= 1:
            raise click.BadParameter(f"'{text}' is not between 0% and 100%.")
    return list(dict.fromkeys(result))


def targets(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> list[float]:
    return [_finite(text, "0.05") for text in _split(values)]


def metrics(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> list[str]:
    from moea_cli.analysis.options import metric_named

    return list(dict.fromkeys(map(metric_named, _split(values))))


def _hv(_: click.Context, __: click.Parameter, value: str | None) -> str | list[float] | None:
    from moea_cli.analysis.options import CONVENTIONS
    from moea_cli.names import find, unknown

    if value is None or "," in value:
        return value and [_finite(text, "1.1,1.1") for text in _split((value,))]
    if (convention := find(value.replace("z", "s"), CONVENTIONS)) is None:
        raise InputError(f"{unknown('HV convention', value, CONVENTIONS)} A reference point is written like 1.1,1.1.")
    return convention


Command = Callable[..., None]


def all_of(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(function: Command) -> Command:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def choice(*words: str) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


filters = all_of(
    click.option("--instance", "instances", multiple=True, metavar="NAME", help="Only these; * is a wildcard."),
    click.option("--algorithm", "algorithms", multiple=True, metavar="LABEL", help="Only these; * is a wildcard."),
)
# Each overrides the config's `analysis`.
analysis = all_of(
    filters,
    click.option("--baseline", metavar="LABEL", help="What the other algorithms are tested against."),
    click.option("--test", type=choice("wilcoxon", "ttest"), help="Rank-sum test or Welch's t-test."),
    click.option("--correction", type=choice("holm", "none"), help="For several algorithms on one instance."),
    click.option("--alpha", type=click.FloatRange(0, 1, min_open=True, max_open=True), help="Significance level."),
    click.option("--statistic", type=choice("mean", "median"), help="Mean (std) or median (IQR)."),
    click.option("--hv", callback=_hv, metavar="NAME|X,Y", help="HV convention (`moea show hv`) or reference point."),
    click.option("--distances", type=choice("raw", "scaled"), help="Scale objectives for IGD and its relatives."),
    click.option("--infeasible", type=choice("last", "omit"), help="Rank runs with no feasible solution last, or not."),
)


def terminal_width() -> int:
    return max(40, shutil.get_terminal_size().columns)
