"""Tour costs from CSV: a square matrix, or the cities' coordinates."""

from typing import NamedTuple

import numpy as np

from moea_cli import limits
from moea_cli.formats.delimited import Row, Sheet, read_sheet
from moea_cli.formats.numbers import is_number
from moea_cli.formats.text import Source
from moea_cli.names import plain

_EARTH_RADIUS_KM = 6371.0088
_NO_COST = {"", "-", "x", "inf", "nan", "na", "n/a"}
_AXES = (("x", "y", "z"), ("x", "y"), ("lat", "lon"), ("lat", "lng"), ("lat", "long"), ("latitude", "longitude"))


class Costs(NamedTuple):
    matrix: np.ndarray
    names: tuple[str, ...]


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(k + start) for k in range(len(cells))] for start in (0, 1))


def _header_and_body(sheet: Sheet) -> tuple[Row | None, list[Row]]:
    """The last row of text before the numbers is the header, unless it is a title of one cell."""
    start = next((i for i, row in enumerate(sheet.rows) if not row.is_text), len(sheet.rows))
    body = sheet.without_totals(sheet.rows[start:])
    if not 2 <= len(body) <= limits.CITIES + 1:
        raise sheet.source.error(f"expected a row of numbers for each of 3 to {limits.CITIES:,} cities.")
    return sheet.rows[start - 1] if start and len(sheet.rows[start - 1].cells) > 1 else None, body


def _distinct(source: Source, names: list[str], rows: list[Row]) -> tuple[str, ...]:
    seen = set()
    for name, row in zip(names, rows, strict=False):
        if not name or name in seen:
            raise source.error(f"the city name '{name}' is empty or repeated. Give each city its own.", row.line)
        seen.add(name)
    return tuple(names)


def _numbered_header(body: list[Row]) -> bool:
    """Whether the first row holds the cities' numbers rather than costs."""
    top, side = body[0].cells, [row.cells[0] for row in body[1:]]
    if len(top) == len(side) and _counts_up(top):
        return True
    blank_diagonal = len(body[1].cells) < 2 or not is_number(body[1].cells[1])
    return not is_number(top[0]) and top[1:] == side and (not blank_diagonal or (_counts_up(side) and len(side) > 2))


def _matrix_rows(sheet: Sheet) -> tuple[Row | None, list[Row]]:
    header, body = _header_and_body(sheet)
    start = sheet.rows.index(body[0])
    # A triangular matrix without its diagonal starts with a row that has a name and no number.
    if start > 1 and sheet.rows[start - 1].cells[0] in filter(None, sheet.rows[start - 2].cells[:2]):
        return sheet.rows[start - 2], sheet.rows[start - 1 :]
    return (body[0], body[1:]) if header is None and _numbered_header(body) else (header, body)


def _in_standard_layout(sheet: Sheet, header: Row, body: list[Row]) -> tuple[Row, list[Row]]:
    """Moves a column of city names to the front, and drops any other columns that hold no number."""
    if all(len(row.cells) == len(header.cells) + 1 and not is_number(row.cells[-1]) for row in body):
        header = header._replace(cells=[*header.cells, ""])
    if len(header.cells) <= len(body):
        return header, body
    columns = list(zip(*(sheet.fitted(row, len(header.cells)) for row in body), strict=True))
    text = [k for k, column in enumerate(columns) if not any(map(is_number, column))]
    names = next((k for k in text if set(columns[k]) <= set(header.cells) - {""}), None)
    if names is None:
        return header, body
    order = [names, *(k for k in range(len(columns)) if k not in text or header.cells[k] in columns[names])]
    rows = [row._replace(cells=[columns[k][i] for k in order]) for i, row in enumerate(body)]
    return header._replace(cells=[header.cells[k] for k in order]), rows


def _has_label_column(header: Row | None, body: list[Row]) -> bool:
    """Numbers count as labels if the header repeats them, or if they count up beside a constant diagonal."""
    size, side, widest = len(body), [row.cells[0] for row in body], max(len(row.cells) for row in body)
    if all(cell and not is_number(cell) for cell in side):
        return True
    if header and header.cells[-size:] == side and max(widest, len(header.cells)) > size:
        return True
    diagonal = {"".join(row.cells[i + 1 : i + 2]) for i, row in enumerate(body)}
    return widest == size + 1 and _counts_up(side) and len(diagonal) == 1


def _complete(cells: list[list[str]]) -> None:
    """Gives the diagonal a number, and mirrors one triangle if the other is blank."""
    for i, row in enumerate(cells):
        row[i] = "0" if row[i].casefold() in _NO_COST else row[i]
    above, below = (any(any(row[i + 1 :] if up else row[:i]) for i, row in enumerate(cells)) for up in (True, False))
    for i in range(0 if above and below else len(cells)):
        for j in range(i):
            cells[i][j] = cells[j][i] = cells[i][j] or cells[j][i]


def read_matrix(source: Source) -> Costs:
    """Row a, column b is the cost from a to b."""
    sheet = read_sheet(source, comment="#")
    header, body = _matrix_rows(sheet)
    if header:
        header, body = _in_standard_layout(sheet, header, body)
    size, labelled, line = len(body), _has_label_column(header, body), body[0].line
    width = max(len(row.cells) for row in body) - labelled
    if width not in (size - 1, size) or (header and len(header.cells) not in (size, size + 1)):
        raise source.error(f"a cost matrix must be square, but this has {size} rows and {width} columns.", line)
    cells = [sheet.fitted(row, size + labelled)[labelled:] for row in body]
    titles = header.cells[-size:] if header else []
    names = [row.cells[0] for row in body] if labelled else titles
    top, side = list(map(str.casefold, titles)), list(map(str.casefold, names))
    if sorted(top) == sorted(side) and top != side:
        order = [top.index(name) for name in side]
        cells = [[row[column] for column in order] for row in cells]
    elif top and top != side and not (_counts_up(top) or _counts_up(side)):
        raise source.error("the header and the first column name different cities. Make them agree.", line)
    _complete(cells)
    numbers = sheet.numbers(cells)
    matrix = np.array([numbers.row(values, row.line) for values, row in zip(cells, body, strict=True)])
    return Costs(matrix, () if _counts_up(names) else _distinct(source, names, body))


def _great_circles(points: np.ndarray) -> np.ndarray:
    latitude, longitude = np.radians(points).T
    across = np.sin((longitude[:, None] - longitude) / 2) ** 2 * np.outer(np.cos(latitude), np.cos(latitude))
    haversine = np.sin((latitude[:, None] - latitude) / 2) ** 2 + across
    return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def read_coordinates(source: Source) -> Costs:
    """Unrounded Euclidean distances, or kilometres on the globe for latitude and longitude."""
    sheet = read_sheet(source, comment="#")
    header, body = _header_and_body(sheet)
    side = [row.cells[0] for row in body]
    if header:
        keys = [plain(cell) for cell in header.cells]
    else:
        labelled = len(body[0].cells) > 2 and (_counts_up(side) or not any(map(is_number, side)))
        keys = ["name", "x", "y"] if labelled else ["x", "y"]
    axes = next((axes for axes in _AXES if set(axes) <= set(keys)), None)
    if axes is None or (header is None and len(body[0].cells) != len(keys)):
        raise source.error("cannot tell the columns. Add a header: name,x,y or name,lat,lon.", (header or body[0]).line)
    rows = [sheet.fitted(row, len(keys)) for row in body]
    cells = [[row[keys.index(axis)] for axis in axes] for row in rows]
    numbers = sheet.numbers(cells)
    points = np.array([numbers.row(values, row.line) for values, row in zip(cells, body, strict=True)])
    column = next((keys.index(key) for key in ("name", "city", "id") if key in keys), None)
    names = [] if column is None else [row[column] for row in rows]
    if axes[0] == "x":
        matrix = np.array([np.sqrt(((point - points) ** 2).sum(axis=1)) for point in points])
    elif (outside := np.flatnonzero(np.abs(points[:, 0]) > 90)).size:
        raise source.error("a latitude must lie between -90 and 90. Check the columns.", body[outside[0]].line)
    else:
        matrix = _great_circles(points)
    return Costs(matrix, () if _counts_up(names) else _distinct(source, names, body))
