"""A table laid out as rows of text, ready for any of the formats that people read."""

from dataclasses import dataclass, field

from moea_cli.analysis.indicators import METRIC_INFO
from moea_cli.analysis.legend import conventions, warnings_about
from moea_cli.analysis.table import Summary, Table

_MARKS = {"better": "+", "worse": "-", "same": "="}


@dataclass(frozen=True)
class Entry:
    text: str
    spread: str = ""
    mark: str = ""
    # Counts and effect size.
    extra: str = ""
    best: bool = False


@dataclass
class Grid:
    title: str
    # The first `labels` columns name the row.
    header: list[str]
    labels: int
    rows: list[list[Entry]] = field(default_factory=list)
    footer: list[list[Entry]] = field(default_factory=list)
    legend: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def marks_best(self) -> bool:
        return any(entry.best for row in self.rows for entry in row)


def number(value: float | None, digits: int = 5) -> str:
    """Keeps trailing zeros, and uses an exponent only where that is shorter."""
    if value is None:
        return "n/a"
    if value == 0:
        return "0"
    if 1e-3 <= abs(value) < 1e6:
        return f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:#.{digits}g}".rstrip(".")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def _entry(table: Table, cell: Summary | None, effect: bool) -> Entry:
    if cell is None:
        return Entry("")
    statistic = table.study.options.statistic
    spread = cell.spread(statistic)
    extras = [f"[{cell.runs}/{cell.planned}]"] * (cell.runs < cell.planned or table.reading.target is not None)
    extras += [f"A={cell.a12:.2f}"] if effect and cell.a12 is not None else []
    return Entry(
        "~" * cell.approximate + number(cell.centre(statistic)),
        "" if spread is None else f"({number(spread, 2)})",
        _MARKS.get(cell.verdict or "", ""),
        " ".join(extras),
        cell.best and len(table.study.algorithms) > 1,
    )


def _footer(table: Table, algorithm: str) -> list[Entry]:
    tally, ranks = table.tally(algorithm), table.ranking[0]
    counts = "baseline" if algorithm == table.study.baseline else "/".join(str(tally[verdict]) for verdict in _MARKS)
    return [Entry(counts), Entry(f"{ranks[algorithm]:.2f}" if ranks else "n/a")]


def _footer_names(table: Table) -> list[str]:
    return ["+/-/=", "mean rank"][: 0 if len(table.study.algorithms) < 2 else 2 if len(table.rows) > 1 else 1]


def summary_grid(tables: list[Table], effect: bool = False) -> Grid:
    """Algorithms side by side; or, for several checkpoints or targets, those side by side."""
    first, algorithms, name = tables[0], tables[0].study.algorithms, tables[0].study.name
    if len(tables) == 1:
        grid = Grid(f"{name}: {first.quantity}", ["instance", *algorithms], 1)
        for instance, row in first.rows.items():
            grid.rows.append([Entry(instance), *(_entry(first, row.get(label), effect) for label in algorithms)])
        footers = [_footer(first, label) for label in algorithms]
        grid.footer = [[Entry(text), *(f[k] for f in footers)] for k, text in enumerate(_footer_names(first))]
    else:
        readings, title = [table.reading for table in tables], METRIC_INFO[first.reading.metric].title
        columns = [f"{100 * r.at:g}%" if r.target is None else f"{r.target:g}" for r in readings]
        title = f"{title} by share of the budget" if first.reading.target is None else f"Evaluations to reach {title}"
        grid = Grid(f"{name}: {title}", ["instance", "algorithm", *columns], 2)
        for instance, row in first.rows.items():
            for k, label in enumerate(row):
                entries = [_entry(table, table.rows[instance][label], effect) for table in tables]
                grid.rows.append([Entry("" if k else instance), Entry(label), *entries])
        for k, text in enumerate(_footer_names(first)):
            for i, label in enumerate(algorithms):
                grid.footer.append([Entry("" if i else text), Entry(label), *(_footer(t, label)[k] for t in tables)])
    grid.legend, grid.warnings = conventions(tables, effect), warnings_about(tables)
    return grid


def per_run_grid(tables: list[Table]) -> Grid:
    first = tables[0]
    grid = Grid(f"{first.study.name}: every run", ["instance", "algorithm", "run", *(t.quantity for t in tables)], 3)
    for cells in zip(*(table.cells for table in tables), strict=True):
        for run in cells[0].scores:
            scores = [cell.scores[run] for cell in cells]
            values = [Entry("~" * score.approximate + number(score.value, 6)) for score in scores]
            grid.rows.append([Entry(cells[0].instance), Entry(cells[0].algorithm), Entry(str(run)), *values])
    grid.legend, grid.warnings = conventions(tables)[1:], warnings_about(tables)
    return grid
