"""Kinds of decision variables, and their layout in a genome: a row of 64-bit words."""

from collections.abc import Callable, Collection
from functools import partial
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from moea_cli import limits
from moea_cli.variables import Variable

# What a number in a genome stands for. Categories are numbered, but have no order.
CONTINUOUS, WHOLE, CATEGORY = range(3)


class Encoding:
    # `real`, `integer`, `mixed`, `binary` or `permutation`.
    kind: str
    bits_per_variable: ClassVar[int]
    stored_as: ClassVar[type] = np.float64
    # Each variable's least and greatest value.
    lower: np.ndarray
    upper: np.ndarray
    # Only named variables have these two.
    variables: tuple[Variable, ...] = ()
    roles: np.ndarray | None = None

    def __init__(self, size: int) -> None:
        if not isinstance(size, int | np.integer) or not 1 <= size <= limits.VARIABLES:
            raise ValueError(f"the number of variables must be 1 to {limits.VARIABLES:,}, not {size!r}")
        self.size = int(size)
        self.words = -(-self.size * self.bits_per_variable // 64)

    def fits(self, kinds: Collection[str]) -> bool:
        """Whatever takes both real and integer variables takes mixed ones."""
        return self.kind in kinds or (self.kind == "mixed" and "real" in kinds and "integer" in kinds)

    @property
    def whole(self) -> np.ndarray:
        """A mask of the variables that take whole numbers only."""
        return np.full(self.size, self.kind != "real") if self.roles is None else self.roles != CONTINUOUS

    @property
    def categories(self) -> np.ndarray:
        """A mask of the variables whose numbers have no order."""
        return np.zeros(self.size, dtype=np.bool_) if self.roles is None else self.roles == CATEGORY

    def nearest(self, x: np.ndarray) -> np.ndarray:
        """Numbers, rounded where they must be whole and clipped to the bounds."""
        return np.clip(x if self.kind == "real" else np.where(self.whole, np.rint(x), x), self.lower, self.upper)

    def coordinates(self, genes: np.ndarray) -> np.ndarray:
        """For distances between solutions. A category has an axis per option, so all are equally far apart."""
        x, categories = self.values(genes), np.flatnonzero(self.categories)
        axes = [x[:, [j]] == np.arange(self.upper[j] + 1) for j in categories]
        return np.hstack([np.delete(x, categories, axis=1), *axes]) if axes else x

    def values(self, genes: np.ndarray) -> np.ndarray:
        """One row of variables per genome, in a compact type; a view where the layout allows."""
        raise NotImplementedError

    def genes(self, values: ArrayLike) -> np.ndarray:
        rows = np.atleast_2d(values)
        genes = np.zeros((len(rows), self.words), dtype=np.uint64)
        self.values(genes)[:] = rows
        return genes

    def from_uniform(self, draws: np.ndarray) -> np.ndarray:
        """Uniformly random genomes, from one draw in (0, 1) per variable."""
        raise NotImplementedError

    def decode(self, genes: np.ndarray) -> np.ndarray:
        """A copy of the variables as users' algorithms and operators get them."""
        return self.values(genes).astype(np.int64)

    def argument(self, genome: bytes) -> object:
        """What the objective function gets for one solution."""
        return self.decode(np.frombuffer(genome, dtype=np.uint64)[None])[0]

    def arguments(self, genes: np.ndarray) -> object:
        """What it gets for a batch."""
        return self.decode(genes)

    def reader(self, genes: np.ndarray, batch: bool) -> Callable[[], object]:
        """Gives the argument for whichever one genome `genes` holds when it is called."""
        return partial(self.arguments, genes) if batch else lambda: self.argument(genes.tobytes())

    def stored(self, genes: np.ndarray) -> np.ndarray:
        """The variables as a run's files have them."""
        return self.decode(genes).astype(self.stored_as)

    def from_stored(self, x: ArrayLike) -> np.ndarray:
        return self.genes(x)

    def checked_genes(self, x: ArrayLike) -> np.ndarray:
        """Genomes from a user's rows of variables. Kernels rely on every genome being a valid one."""
        rows = np.asarray(x, dtype=float)
        rows = rows.reshape(-1, self.size) if rows.shape in ((0,), (self.size,)) else rows
        if rows.shape[1:] != (self.size,):
            raise ValueError(f"expected rows of {self.size} variables, not an array of shape {rows.shape}")
        if not (inside := (rows >= self.lower) & (rows <= self.upper)).all():
            row, j = np.argwhere(~inside)[0]
            raise ValueError(
                f"variable {j} is {rows[row, j]}, but must lie from {self.lower[j]:g} to {self.upper[j]:g}"
                + ("" if np.isnan(rows[row, j]) else ". np.clip keeps it there")
            )
        if self.kind != "real" and (fractional := (rows != np.rint(rows)) & self.whole).any():
            row, j = np.argwhere(fractional)[0]
            raise ValueError(f"variable {j} is {rows[row, j]}, but must be whole. np.rint rounds it")
        if self.kind == "permutation" and (np.sort(rows, axis=1) != np.arange(self.size)).any():
            raise ValueError(f"a permutation must hold each of 0 to {self.size - 1} once")
        return self.genes(rows)

    def describe(self) -> list[object]:
        return [self.kind, self.size]


class Real(Encoding):
    """Real variables between bounds, ends included. Scalar bounds are repeated `size` times.

    With `log`, a named variable is searched evenly across its orders of magnitude.
    """

    kind, bits_per_variable = "real", 64

    def __init__(self, lower: ArrayLike, upper: ArrayLike, size: int | None = None, *, log: bool = False) -> None:
        bounds = [np.atleast_1d(np.asarray(bound, dtype=float)) for bound in (lower, upper)]
        super().__init__(max(map(len, bounds)) if size is None else size)
        if any(bound.shape not in ((1,), (self.size,)) for bound in bounds):
            raise ValueError(f"each bound must be one number or a list of {self.size}")
        self.lower, self.upper = (np.broadcast_to(bound, self.size).copy() for bound in bounds)
        if not (np.isfinite(self.upper - self.lower).all() and (self.lower <= self.upper).all()):
            raise ValueError("bounds must be finite, with lower <= upper")
        if log and (self.lower <= 0).any():
            raise ValueError("the bounds on a log scale must be above 0")
        self.log = bool(log)

    def values(self, genes: np.ndarray) -> np.ndarray:
        return genes.view(np.float64)

    def from_uniform(self, draws: np.ndarray) -> np.ndarray:
        return self.genes(self.lower + draws * (self.upper - self.lower))

    def decode(self, genes: np.ndarray) -> np.ndarray:
        return self.values(genes).copy()

    def reader(self, genes: np.ndarray, batch: bool) -> Callable[[], object]:
        return (self.values(genes) if batch else self.values(genes)[0]).copy

    def describe(self) -> list[object]:
        return [self.kind, self.lower.tolist(), self.upper.tolist()]


class Integer(Real):
    """Whole numbers between bounds, ends included."""

    kind, stored_as = "integer", np.int64

    def __init__(self, lower: ArrayLike, upper: ArrayLike, size: int | None = None) -> None:
        super().__init__(lower, upper, size)
        if (self.lower % 1).any() or (self.upper % 1).any():
            raise ValueError("the bounds of integer variables must be whole numbers")

    def from_uniform(self, draws: np.ndarray) -> np.ndarray:
        return self.genes(self.lower + np.floor(draws * (self.upper - self.lower + 1)))

    decode, reader = Encoding.decode, Encoding.reader


class Binary(Encoding):
    """`size` variables that are 0 or 1. Named ones are False or True."""

    kind, bits_per_variable, stored_as = "binary", 1, np.int8

    def __init__(self, size: int = 1) -> None:
        super().__init__(size)
        self.lower, self.upper = np.zeros(self.size), np.ones(self.size)

    def values(self, genes: np.ndarray) -> np.ndarray:
        return np.unpackbits(genes.view(np.uint8), axis=1, count=self.size, bitorder="little")

    def genes(self, values: ArrayLike) -> np.ndarray:
        packed = np.packbits(np.atleast_2d(values).astype(bool), axis=1, bitorder="little")
        padded = np.zeros((len(packed), 8 * self.words), dtype=np.uint8)
        padded[:, : packed.shape[1]] = packed
        return padded.view(np.uint64)

    def from_uniform(self, draws: np.ndarray) -> np.ndarray:
        return self.genes(draws < 0.5)


class Permutation(Encoding):
    """An ordering of the numbers 0 to size - 1."""

    kind, bits_per_variable, stored_as = "permutation", 16, np.int16

    def __init__(self, size: int) -> None:
        super().__init__(size)
        if not 2 <= size <= limits.CITIES:
            raise ValueError(f"a permutation must have 2 to {limits.CITIES:,} items, not {size}")
        self.lower, self.upper = np.zeros(self.size), np.full(self.size, self.size - 1.0)

    def values(self, genes: np.ndarray) -> np.ndarray:
        return genes.view(np.uint16)[:, : self.size]

    def from_uniform(self, draws: np.ndarray) -> np.ndarray:
        return self.genes(np.argsort(draws, axis=1))
