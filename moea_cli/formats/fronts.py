"""Objective vectors as other tools write them: CSV, jMetal, MOEA Framework and moocore's multi-run files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from moea_cli import limits
from moea_cli.formats.delimited import Row, Sheet, csv_text, read_sheet
from moea_cli.formats.numbers import is_number
from moea_cli.formats.text import Source
from moea_cli.names import find, plain, unknown

_RUN_COLUMNS = ("run", "set", "seed", "trial", "replicate")
_INDEX_COLUMNS = ("", "index", "id", "unnamed0")


@dataclass(frozen=True)
class Fronts:
    source: Source
    runs: list[np.ndarray]
    # The header's names for the objectives, if the file has one.
    names: tuple[str, ...]
    first_line: int

    def fitted(self, objectives: Sequence[str], least_indexed: int = 3) -> list[np.ndarray]:
        """The runs with one column per objective, in order, less a first column that counts enough rows."""
        runs, width = self.runs, self.runs[0].shape[1]
        keys, wanted = list(map(plain, self.names)), list(map(plain, objectives))
        if sorted(keys) == sorted(wanted) and len(set(keys)) == len(keys):
            return [run[:, [keys.index(key) for key in wanted]] for run in runs]
        index = np.concatenate(runs)[:, 0]
        if (
            width == len(wanted) + 1
            and index[0] in (0, 1)
            and len(index) >= least_indexed
            and (np.diff(index) == 1).all()
        ):
            return [run[:, 1:] for run in runs]
        if width != len(wanted):
            message = f"it has {width} objectives, but the instance has {len(wanted)}. Check the file and the instance."
            raise self.source.error(message, self.first_line)
        return runs


def _declared(sheet: Sheet, name: str) -> int | None:
    """MOEA Framework's result files give their numbers of variables and objectives in comments."""
    matches = (re.fullmatch(rf"#\s*(?:NumberOf)?{name}\s*=\s*(\d{{1,6}})", line) for line in sheet.comments)
    return next((int(match[1]) for match in matches if match), None)


def _of_algorithm(source: Source, rows: list[Row], column: int, algorithm: str | None) -> list[Row]:
    present = list(dict.fromkeys(row.cells[column] for row in rows))
    chosen = present[0] if len(present) == 1 else find(algorithm or "", present)
    if chosen is None:
        raise source.error(f"the file holds several algorithms' runs: {unknown('algorithm', algorithm or '', present)}")
    return [row for row in rows if row.cells[column] == chosen]


def read_fronts(source: Source, algorithm: str | None = None) -> Fronts:
    """Runs are told apart by a `run` column or, in a file without a header, by blank or comment lines."""
    sheet = read_sheet(source, comment=r"#|//|%")
    start = next((i for i, row in enumerate(sheet.rows) if not row.is_text), len(sheet.rows))
    rows = sheet.rows[start:]
    if not 1 <= len(rows) <= 10 * limits.FRONT_POINTS:
        raise source.error("expected one row of numbers per point, with a column per objective.")
    width, above = len(rows[0].cells), sheet.rows[start - 1].cells if start else []
    if above and any(cell.casefold().lstrip("+-") in ("nan", "inf", "infinity") for cell in above):
        raise source.error("an objective value is not finite. Remove the row.", sheet.rows[start - 1].line)
    header = above if len(above) == width else []
    rows = [row for row in rows if row.cells != header]
    for row in rows:
        if len(row.cells) != width:
            message = f"this row has {len(row.cells)} values, but line {rows[0].line} has {width}. Make them agree."
            raise source.error(message, row.line)
    keys = [plain(cell) for cell in header]
    if "algorithm" in keys:
        rows = _of_algorithm(source, rows, keys.index("algorithm"), algorithm)
    run_column = next((keys.index(key) for key in _RUN_COLUMNS if key in keys), None)
    skipped = {"algorithm", *_RUN_COLUMNS, *_INDEX_COLUMNS}
    columns = [column for column in range(width) if not keys or keys[column] not in skipped]
    columns = [column for column in columns if not keys or any(is_number(row.cells[column]) for row in rows)]
    variables, objectives = _declared(sheet, "Variables"), _declared(sheet, "Objectives")
    if variables is not None and objectives is not None and width >= variables + objectives:
        columns = columns[variables : variables + objectives]
    if len(columns) < 2:
        raise source.error("expected a column of numbers for each objective, and so at least two.", rows[0].line)
    cells = [[row.cells[column] for column in columns] for row in rows]
    numbers, runs, block = sheet.numbers(cells), dict[object, list[np.ndarray]](), 0
    double_spaced = all(row.after_gap for row in rows[1:])
    for row, values in zip(rows, cells, strict=True):
        block += row.after_gap and not header and not double_spaced
        run = block if run_column is None else row.cells[run_column]
        runs.setdefault(run, []).append(numbers.row(values, row.line))
    names = tuple(header[column] for column in columns) if header else ()
    return Fronts(source, [np.array(points) for points in runs.values()], names, rows[0].line)


def front_text(objectives: Sequence[str], front: np.ndarray) -> str:
    """CSV at full precision, with whole numbers written as such."""
    rows = "".join(",".join(repr(value).removesuffix(".0") for value in row) + "\n" for row in front.tolist())
    return csv_text([objectives]) + rows
