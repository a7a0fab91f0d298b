"""A next release problem from a spreadsheet: name, cost, optional prerequisites, one column per customer."""

import re
from collections.abc import Mapping

import numpy as np

from moea_cli import limits
from moea_cli.formats.backlog import Backlog
from moea_cli.formats.delimited import Row, Sheet, read_sheet
from moea_cli.formats.numbers import Numbers, is_number
from moea_cli.formats.text import Source
from moea_cli.names import find, plain, unknown
from moea_cli.notes import note

_NOT_SCORES = {"", "id", "no", "nr", "index", "row", "unnamed0", "total", "sum", "description", "notes", "comment"}
_NOTHING = {"", "-", "none", "n/a", "na"}


def _find_header(sheet: Sheet) -> int:
    for index, row in enumerate(sheet.rows):
        if {"name", "cost"} <= set(map(plain, row.cells)):
            return index
    raise sheet.source.error(
        "no header with the columns `name` and `cost`. Add one, such as name,cost,requires,Alice,Bob.",
        sheet.rows[0].line,
    )


def _customer_columns(source: Source, header: Row, rows: list[Row]) -> list[int]:
    keys = [plain(cell) for cell in header.cells]
    columns, skipped = [], []
    for column, key in enumerate(keys):
        if key and keys.index(key) != column:
            raise source.error(f"the column '{header.cells[column]}' is there twice. Rename one.", header.line)
        if key not in ("name", "cost", "requires"):
            cells = [row.cells[column] for row in rows if row.cells[column]]
            if key in _NOT_SCORES or (cells and not any(map(is_number, cells))):
                skipped += [f"'{header.cells[column]}'"] if cells else []
            else:
                columns.append(column)
    if not columns:
        raise source.error("no column of scores. Add one column of numbers per customer.", header.line)
    if skipped:
        note(f"{source.path}: not read as customers' scores: column {', '.join(skipped)}.")
    return columns


def _amount(numbers: Numbers, source: Source, row: Row, column: int, what: str, blank: float | None) -> float:
    if not row.cells[column] and blank is not None:
        return blank
    value = numbers.one(row.cells[column], row.line, what)
    if value < 0:
        raise source.error(f"expected {what} of 0 or more, found {row.cells[column]}.", row.line)
    return value


def _prerequisites(source: Source, rows: list[Row], names: list[str], column: int) -> list[tuple[int, int]]:
    places = {name.casefold(): index for index, name in enumerate(names)}
    pairs = []
    for index, row in enumerate(rows):
        cell = row.cells[column]
        for pattern in ("$^", r"[;|\n]", r"[;|\n,]", r"[;|,\s]"):
            parts = [part for part in (" ".join(part.split()) for part in re.split(pattern, cell)) if part]
            if all(part.casefold() in places for part in parts):
                pairs += [(index, places[part.casefold()]) for part in parts]
                break
        else:
            parts = [part.strip() for part in re.split(r"[;|\n,]", cell)]
            missing = next((part for part in parts if part and part.casefold() not in places), cell)
            if cell.casefold() not in _NOTHING:
                message = unknown("prerequisite", missing, names).split(" Choose from")[0]
                raise source.error(f"{message} Use names from the `name` column, separated by `;`.", row.line)
    return pairs


def _names(source: Source, rows: list[Row], column: int) -> list[str]:
    names, lines = [" ".join(row.cells[column].split()) for row in rows], dict[str, int]()
    for name, row in zip(names, rows, strict=True):
        if not name:
            raise source.error("this requirement has no name. Name it, or remove the row.", row.line)
        if lines.setdefault(name.casefold(), row.line) != row.line:
            raise source.error(f"'{name}' is also on line {lines[name.casefold()]}. Rename one.", row.line)
    if not 2 <= len(names) <= limits.REQUIREMENTS:
        raise source.error(f"expected 2 to {limits.REQUIREMENTS:,} requirements, found {len(names):,}.")
    return names


def read_requirements(source: Source, weights: Mapping[str, float] | None = None) -> Backlog:
    sheet = read_sheet(source, comment=r"# ")
    start = _find_header(sheet)
    header, keys = sheet.rows[start], [plain(cell) for cell in sheet.rows[start].cells]
    name, cost = keys.index("name"), keys.index("cost")
    rows = [row._replace(cells=sheet.fitted(row, len(keys))) for row in sheet.rows[start + 1 :]]
    rows = sheet.without_totals([row for row in rows if row.cells != header.cells])
    customers = _customer_columns(source, header, rows)
    numbers = sheet.numbers([[row.cells[column] for column in (cost, *customers)] for row in rows])
    factors = np.ones(len(customers))
    for row in [row for row in rows if plain(row.cells[name]) in ("weight", "weights") and not row.cells[cost]]:
        factors = np.array([_amount(numbers, source, row, column, "a weight", 1.0) for column in customers])
        rows.remove(row)
    titles = [header.cells[column] for column in customers]
    for customer, weight in (weights or {}).items():
        if (title := find(customer, titles)) is None:
            raise source.error(f"`weights` has an {unknown('customer', customer, titles)}", header.line)
        factors[titles.index(title)] = weight
    names = _names(source, rows, name)
    costs = np.array([_amount(numbers, source, row, cost, "a cost", None) for row in rows])
    scores = np.array([[_amount(numbers, source, row, c, "a score", 0.0) for c in customers] for row in rows])
    pairs = _prerequisites(source, rows, names, keys.index("requires")) if "requires" in keys else []
    return Backlog(tuple(names), costs, (scores * factors).sum(axis=1), tuple(pairs))
