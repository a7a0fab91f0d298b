"""TSPLIB files (Reinelt, 1995): symmetric and asymmetric, with coordinates or explicit weights."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from moea_cli import limits
from moea_cli.formats.coordinates import flat_map
from moea_cli.formats.numbers import Numbers
from moea_cli.formats.text import Source, read_text
from moea_cli.formats.tour_costs import Costs

Array = np.ndarray


def _nearest(values: Array) -> Array:
    """TSPLIB rounds halves up, where NumPy rounds them to even."""
    return np.floor(values + 0.5)


def _squared(a: Array, b: Array) -> Array:
    return ((a - b) ** 2).sum(axis=1)


def _geographic(a: Array, b: Array) -> Array:
    # Coordinates are degrees.minutes; the value of pi and the Earth's radius are the format's own.
    a, b = (3.141592 * (np.trunc(v) + 5 * (v - np.trunc(v)) / 3) / 180 for v in (a, b))
    q1, q2, q3 = np.cos(a[1] - b[:, 1]), np.cos(a[0] - b[:, 0]), np.cos(a[0] + b[:, 0])
    return np.floor(6378.388 * np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)) + 1)


def _crystal(*speeds: float) -> Callable[[Array, Array], Array]:
    def distance(a: Array, b: Array) -> Array:
        turns = np.abs(a - b)
        turns[:, 0] = np.minimum(turns[:, 0], np.abs(turns[:, 0] - 360))
        return _nearest(100 * (turns / speeds).max(axis=1))

    return distance


_NORMS: dict[str, Callable[[Array, Array], Array]] = {
    "EUC": lambda a, b: _nearest(np.sqrt(_squared(a, b))),
    "CEIL": lambda a, b: np.ceil(np.sqrt(_squared(a, b))),
    "MAN": lambda a, b: _nearest(np.abs(a - b).sum(axis=1)),
    "MAX": lambda a, b: _nearest(np.abs(a - b).max(axis=1)),
}
# Each type's number of coordinates, and its distances from one city to all.
_METRICS = {f"{name}_{axes}D": (axes, norm) for name, norm in _NORMS.items() for axes in (2, 3)} | {
    "ATT": (2, lambda a, b: np.ceil(np.sqrt(_squared(a, b) / 10))),
    "GEO": (2, _geographic),
    "XRAY1": (3, _crystal(1, 1, 1)),
    "XRAY2": (3, _crystal(1.25, 1.5, 1.15)),
}
_LAYOUT = re.compile(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)")
_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_ ]*?)\s*(?::\s*(.*))?")
_UNSUPPORTED = {"FIXED_EDGES_SECTION": "fixed edges", "EDGE_DATA_SECTION": "incomplete graphs"}


@dataclass
class _Parts:
    source: Source
    # Each keyword's value and line.
    header: dict[str, tuple[str, int]] = field(default_factory=dict)
    sections: dict[str, list[tuple[int, list[str]]]] = field(default_factory=dict)

    def value(self, keyword: str, example: str) -> tuple[str, int]:
        if keyword not in self.header:
            raise self.source.error(f"no {keyword}. Add a line such as `{keyword}: {example}`.")
        return self.header[keyword]

    def section(self, name: str) -> list[tuple[int, Array]]:
        if not self.sections.get(name):
            raise self.source.error(f"no data under a {name}. Add the section.")
        numbers = Numbers(self.source, (words for _, words in self.sections[name]), " ")
        return [(line, numbers.row(words, line)) for line, words in self.sections[name]]


def _split(source: Source) -> _Parts:
    parts, section = _Parts(source), None
    for line, raw in enumerate(read_text(source).split("\n"), start=1):
        text = raw.strip()
        if not text or text.startswith("#"):
            continue
        match = _KEYWORD.fullmatch(text)
        keyword = "_".join(match[1].upper().split()) if match else ""
        if keyword == "EOF":
            break
        if keyword in _UNSUPPORTED:
            raise source.error(f"{_UNSUPPORTED[keyword]} ({keyword}) are not supported. Remove the section.", line)
        if match and (keyword.endswith("_SECTION") or match[2] is not None):
            if keyword in parts.header and keyword != "COMMENT":
                raise source.error(f"{keyword} is also on line {parts.header[keyword][1]}. Keep one.", line)
            parts.header[keyword] = ((match[2] or "").upper().split() or [""])[0], line
            section = parts.sections.setdefault(keyword, []) if keyword.endswith("_SECTION") else None
        elif section is not None:
            section.append((line, text.split()))
    return parts


def _coordinates(parts: _Parts, size: int, kind: str) -> Array:
    axes = _METRICS[kind][0]
    rows, cities = parts.section("NODE_COORD_SECTION"), dict[float, Array]()
    for line, values in rows:
        if len(values) != axes + 1:
            raise parts.source.error(f"{kind} needs a city's number and {axes} coordinates on each line.", line)
        if values[0] in cities:
            raise parts.source.error(f"city {values[0]:g} is listed twice. Renumber one.", line)
        cities[values[0]] = values[1:]
    if len(cities) != size:
        raise parts.source.error(f"DIMENSION is {size}, but {len(cities)} cities are listed.", rows[-1][0])
    return np.array([cities[number] for number in sorted(cities)])


def _from_weights(parts: _Parts, size: int) -> Array:
    layout, line = parts.value("EDGE_WEIGHT_FORMAT", "FULL_MATRIX")
    filled = np.ones((size, size), dtype=bool)
    if match := _LAYOUT.fullmatch(layout):
        # One triangle by columns is the other by rows.
        upper, gap = (match[1] == "UPPER") == (match[3] == "ROW"), 0 if match[2] else 1
        filled = np.triu(filled, gap) if upper else np.tril(filled, -gap)
    elif layout != "FULL_MATRIX":
        raise parts.source.error(f"unknown layout '{layout}'. Use FULL_MATRIX or one such as UPPER_ROW.", line)
    rows = parts.section("EDGE_WEIGHT_SECTION")
    weights, matrix = np.concatenate([values for _, values in rows]), np.zeros((size, size))
    if len(weights) != filled.sum():
        message = f"{layout} with DIMENSION {size} needs {filled.sum():,} weights, but there are {len(weights):,}."
        raise parts.source.error(message, rows[-1][0])
    matrix[filled] = weights
    return np.where(filled, matrix, matrix.T)


def tsplib_costs(source: Source) -> Costs:
    parts = _split(source)
    problem, line = parts.header.get("TYPE", ("TSP", 0))
    if problem not in ("TSP", "ATSP"):
        raise source.error(f"TYPE {problem} is not supported. Use a TSP or ATSP file.", line)
    dimension, line = parts.value("DIMENSION", "100")
    if not (re.fullmatch(r"[0-9]{1,9}", dimension) and 2 <= int(dimension) <= limits.CITIES):
        raise source.error(f"DIMENSION must be a whole number up to {limits.CITIES:,}, not '{dimension}'.", line)
    kind, line = parts.value("EDGE_WEIGHT_TYPE", "EUC_2D")
    if kind == "EXPLICIT":
        return Costs(source, _from_weights(parts, int(dimension)), "explicit weights")
    if kind not in _METRICS:
        raise source.error(f"edge weight type '{kind}' is not supported. Use EXPLICIT, {', '.join(_METRICS)}.", line)
    points, distance = _coordinates(parts, int(dimension), kind), _METRICS[kind][1]
    matrix = np.array([distance(point, points) for point in points])
    return Costs(source, matrix, f"{kind} distances", places=flat_map(points) if kind == "GEO" else points[:, :2])


def read_tsplib(source: Source) -> Array:
    """The cost matrix."""
    return tsplib_costs(source).matrix


def tsplib_text(name: str, matrix: Array) -> str:
    """A matrix of whole numbers."""
    if (matrix == matrix.T).all():
        kind, layout, rows = "TSP", "LOWER_ROW", [matrix[i, :i] for i in range(1, len(matrix))]
    else:
        kind, layout, rows = "ATSP", "FULL_MATRIX", list(matrix)
    header = f"NAME: {name}\nTYPE: {kind}\nDIMENSION: {len(matrix)}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    numbers = "".join(" ".join(map(str, row.tolist())) + "\n" for row in rows)
    return f"{header}EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}EOF\n"
