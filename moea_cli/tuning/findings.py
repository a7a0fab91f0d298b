"""What a tuning leaves besides its comparison: the winning setting, and a table and a figure of what mattered."""

import re
from pathlib import Path
from typing import NamedTuple

import matplotlib as mpl
import yaml

from moea_cli.analysis.figures.style import RC, literal, new_figure, rendered
from moea_cli.analysis.tables.as_text import as_markdown
from moea_cli.analysis.tables.grid import Entry, Grid
from moea_cli.formats.delimited import csv_text
from moea_cli.store.files import write_atomically, writing
from moea_cli.tuning.race import Verdict
from moea_cli.tuning.space import written_as
from moea_cli.tuning.tuning_plan import TuningPlan

_LOSS = "loss without it (% of HV)"


def _plain(value: object) -> object:
    """A config's numbers are read as text, which YAML would quote."""
    if isinstance(value, dict):
        return {key: _plain(one) for key, one in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, str) and re.fullmatch(r"true|false|(0|[1-9]\d{0,9})(\.\d{0,4}[1-9])?", value):
        return yaml.safe_load(value)
    return value


def config_line(plan: TuningPlan, verdict: Verdict) -> str:
    """The winner as an entry for a config beside the tuning's."""
    entry = {**plan.training.columns[0].entry, **verdict.winner}
    plain = {key: _plain(value) for key, value in entry.items()}
    return yaml.safe_dump(plain, sort_keys=False, default_flow_style=True, allow_unicode=True, width=10**6).strip()


class _Row(NamedTuple):
    parameter: str
    default: str
    tuned: str
    # In percent, where it could be measured.
    loss: float | None
    error: float | None


def _rows(plan: TuningPlan, verdict: Verdict) -> list[_Row]:
    worths, rows = {worth.key: worth for worth in verdict.worths}, []
    for key in dict.fromkeys([*worths, *verdict.winner]):
        # A part's parameters have the defaults of the part that won.
        part = {name: value for name, value in verdict.winner.items() if key.startswith(f"{name}.")}
        cells = [plan.cell(part, cell) for cell in plan.training.cells]
        usual = dict.fromkeys(written_as(cell.parameters.get(key, getattr(cell.algorithm, key, ""))) for cell in cells)
        loss, error = (100 * worths[key].loss, 100 * worths[key].error) if key in worths else (None, None)
        rows.append(_Row(key, ", ".join(usual), written_as(verdict.winner[key]), loss, error))
    return rows


def _figure(title: str, rows: list[_Row]) -> bytes:
    measured = [(f"{key} = {tuned}", loss, error) for key, _, tuned, loss, error in rows if loss is not None]
    labels, losses, errors = zip(*measured, strict=True)
    with mpl.rc_context(RC):
        figure = new_figure(title, (5.4, 1.2 + 0.26 * len(labels)))
        axes = figure.subplots()
        axes.barh(
            [literal(label, 40) for label in labels], losses, xerr=errors, color="#0072B2", error_kw={"linewidth": 0.8}
        )
        axes.axvline(0, color="black", linewidth=0.6)
        axes.invert_yaxis()
        axes.set_xlabel("HV lost at the parameter's default (%)")
    return rendered(figure, "png")


def write_importance(plan: TuningPlan, verdict: Verdict, folder: Path) -> Grid:
    rows, title = _rows(plan, verdict), f"{plan.training.name}: which parameters mattered"
    grid = Grid(title, ["parameter", "default", "tuned", _LOSS], 1)
    for key, usual, tuned, loss, error in rows:
        worth = Entry("n/a") if loss is None else Entry(f"{loss:.3g}", f"({error:.2g})")
        grid.rows.append([Entry(key), Entry(usual), Entry(tuned), worth])
    grid.legend = [
        "Each parameter in turn is set back to its default, on the training instances with further seeds. The loss is "
        "the mean (standard error) in percent of the reference front's HV; n/a if that setting is not valid."
    ]

    write_atomically(folder / "tables/importance.md", as_markdown(grid))
    write_atomically(folder / "tables/importance.csv", csv_text([_Row._fields, *rows]))
    if verdict.worths:
        write_atomically(folder / "figures/importance.png", _figure(title, rows))
    else:
        with writing(folder):
            (folder / "figures/importance.png").unlink(missing_ok=True)
    return grid
