"""Rows and cells of CSV-like files, whatever separates them."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from moea_cli.formats.numbers import Numbers, is_number
from moea_cli.formats.text import Source, read_text
from moea_cli.names import plain
from moea_cli.notes import note

# In order of preference; a space stands for any run of white space.
_DELIMITERS = ("\t", ";", "|", ",", " ")
_SPREADSHEET_ERROR = r"#([A-Z/0]+[!?]|N/A)"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Row(NamedTuple):
    line: int
    cells: list[str]
    # Whether a blank or comment line comes just before it.
    after_gap: bool

    @property
    def is_text(self) -> bool:
        """A title or a header: without a number that could be a mistyped row of data."""
        return not any(map(is_number, self.cells))


@dataclass(frozen=True)
class Sheet:
    source: Source
    rows: list[Row]
    delimiter: str
    comments: list[str]

    def numbers(self, rows: Sequence[Sequence[str]]) -> Numbers:
        return Numbers(self.source, rows, self.delimiter)

    def without_totals(self, rows: list[Row]) -> list[Row]:
        if rows and {"total", "totals", "sum", "grandtotal"} & set(map(plain, rows[-1].cells[:2])):
            note(f"{self.source.path}, line {rows[-1].line}: the row of totals is left out.")
            return rows[:-1]
        return rows

    def fitted(self, row: Row, width: int) -> list[str]:
        """The row's cells, padded to `width`."""
        if len(row.cells) > width:
            raise self.source.error(
                f"this row has {len(row.cells)} cells, but {width} are expected. Quote any cell that "
                "contains the separator.",
                row.line,
            )
        return row.cells + [""] * (width - len(row.cells))


def as_text_cell(text: str) -> str:
    """Keeps a spreadsheet from taking users' text for a formula."""
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def csv_text(rows: Sequence[Sequence[object]]) -> str:
    buffer = io.StringIO()
    safe = ([as_text_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    csv.writer(buffer, lineterminator="\n").writerows(safe)
    return buffer.getvalue()


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_STARTS) else cell


def _split(lines: list[str], delimiter: str, source: Source, strict: bool) -> list[tuple[int, list[str]]]:
    if delimiter == " ":
        lines = [" ".join(line.split()) + "\n" for line in lines]
    reader, rows, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [], 1
    try:
        for cells in reader:
            raw = "".join(lines[line - 1 : reader.line_num])
            if strict and reader.line_num > line and raw.count('"') % 2:
                raise source.error("a quote is opened here and never closed. Close or remove it.", line)
            rows.append((line, [_unquoted(cell) for cell in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise source.error(f"not readable as CSV ({error}). Check the quotes.", line) from None
    return rows


def _best_delimiter(lines: list[str], source: Source) -> str:
    """The one that leaves the most digits in cells that are numbers."""
    sample = [line[:2000] for line in islice((line for line in lines if line.strip()), 60)]

    def digits_found(delimiter: str) -> int:
        rows = _split(sample, delimiter, source, strict=False)
        numbers = (cell for _, cells in rows if sum(map(bool, cells)) > 1 for cell in cells if is_number(cell))
        return sum(map(str.isdigit, "".join(numbers)))

    return max(_DELIMITERS, key=digits_found)


def read_sheet(source: Source, comment: str | None = None) -> Sheet:
    """`comment` matches the start of lines to set aside. Blank rows and empty margins are dropped."""
    lines, comments = [f"{line}\n" for line in read_text(source).split("\n")], []
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE)
    for index, line in enumerate(lines):
        if (index == 0 and declared) or (comment and re.match(f"(?!{_SPREADSHEET_ERROR})(?:{comment})", line.lstrip())):
            comments.append(line.strip())
            lines[index] = "\n"
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _best_delimiter(lines, source)
    rows, gap = [], False
    for number, cells in _split(lines, delimiter, source, strict=True):
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells, gap))
        gap = not cells
    if not rows:
        raise source.error("the file has no data.")
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    return Sheet(source, [row._replace(cells=row.cells[margin:]) for row in rows], delimiter, comments)
