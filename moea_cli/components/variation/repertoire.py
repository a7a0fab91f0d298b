"""Several ways to make a child, side by side in one generation."""

from typing import NamedTuple

import numpy as np

from moea_cli.components.variation.any_scale import AnyScaleMutation
from moea_cli.components.variation.bit_flip import BitFlip
from moea_cli.components.variation.breeding import Breeder, Mating, Operators, Variation, vary
from moea_cli.components.variation.differential import DE
from moea_cli.components.variation.order import OrderCrossover
from moea_cli.components.variation.permutation_moves import Exchange, Insertion, Inversion
from moea_cli.components.variation.polynomial import PolynomialMutation
from moea_cli.components.variation.position_based import PositionCrossover
from moea_cli.components.variation.sbx import SBX
from moea_cli.components.variation.two_point import TwoPointCrossover
from moea_cli.components.variation.uniform import UniformCrossover
from moea_cli.native.intrinsics import row_address, smaller
from moea_cli.native.jit import Array, allocating_kernel, inline, kernel, pinned
from moea_cli.native.random import two_below, uniform
from moea_cli.problems.base import Evaluator
from moea_cli.problems.encoding import Encoding

# A child that repeats a parent would waste an evaluation, so it is made again.
_ATTEMPTS = 10


class Recipe(NamedTuple):
    name: str
    variation: Variation
    # The chance that the mates are neighbours, and not just anyone.
    local: float = 0.8


def recipes_for(encoding: Encoding) -> list[Recipe]:
    if encoding.kind == "binary":
        return [
            Recipe("uniform", Variation(UniformCrossover(), 1, BitFlip(), "1/n")),
            Recipe("uniform, any mate", Variation(UniformCrossover(), 1, BitFlip(), "1/n"), local=0.0),
            Recipe("two-point", Variation(TwoPointCrossover(), 1, BitFlip(), "1/n")),
            Recipe("bit flips", Variation(UniformCrossover(), 0, BitFlip(), "1/n")),
        ]
    if encoding.kind == "permutation":
        return [
            Recipe("position", Variation(PositionCrossover(), 1, Exchange(), 0.0)),
            Recipe("order", Variation(OrderCrossover(), 1, Exchange(), 0.0)),
            Recipe("exchange", Variation(OrderCrossover(), 0, Exchange(), "once")),
            Recipe("inversion", Variation(OrderCrossover(), 0, Inversion(), "once")),
            Recipe("insertion", Variation(OrderCrossover(), 0, Insertion(), "once")),
        ]
    polynomial, few = PolynomialMutation(), min(0.5, max(0.1, 1.5 / encoding.size))
    return [
        Recipe("SBX", Variation(SBX(), 1, polynomial, "1/n")),
        Recipe("SBX, any mate", Variation(SBX(), 1, polynomial, "1/n"), local=0.0),
        Recipe("DE, clipped", Variation(DE(), 1, polynomial, "1/n")),
        Recipe("DE, inside", Variation(DE(repair="random"), 1, polynomial, "1/n")),
        Recipe("DE, few variables", Variation(DE(cr=few), 1, polynomial, 0.0)),
        Recipe("DE, one variable", Variation(DE(f=1, cr=1 / encoding.size), 1, polynomial, 0.0), local=0.5),
        Recipe("jumps", Variation(SBX(), 0, AnyScaleMutation(shortest=0.01), "1/n")),
    ]


@inline
def _same(genes: Array, row: int, others: Array, other: int) -> bool:
    word = 0
    while word < genes.shape[1] and genes[row, word] == others[other, word]:
        word += 1
    return word == genes.shape[1]


@pinned
@kernel
def _follow(
    operators: Operators,
    local: float,
    genes: Array,
    neighbours: Array,
    parents: Array,
    recipes: Array,
    recipe: int,
    children: Array,
) -> None:
    """Makes the children that are to come from one recipe."""
    for child in range(len(children)):
        parent = parents[child]
        for _ in range(_ATTEMPTS if recipes[child] == recipe else 0):
            if uniform(operators.rng) < local:
                first, second = two_below(operators.rng, neighbours.shape[1])
                first, second = neighbours[parent, first], neighbours[parent, second]
            else:
                first, second = two_below(operators.rng, len(genes))
            mating = Mating(parent, first if operators.uses_current else parent, second, parent)
            vary(operators, genes, mating, row_address(children, child), 0)
            if not (_same(children, child, genes, parent) or _same(children, child, genes, second)):
                break


@allocating_kernel
def _mean_changes(x: Array, parents: Array, children: Array, spans: Array) -> Array:
    means = np.zeros(len(children))
    for j in range(len(spans)):
        for k in range(len(children)):
            means[k] += smaller(abs(children[k, j] - x[parents[k], j]) / spans[j], 1.0)
    for k in range(len(children)):
        means[k] /= len(spans)
    return means


class Repertoire:
    def __init__(self, recipes: list[Recipe], rng: Array, evaluator: Evaluator, encoding: Encoding) -> None:
        self._recipes, self._encoding = recipes, encoding
        self._breeders = [Breeder(recipe.variation, rng, evaluator, encoding) for recipe in recipes]
        # Any change of a category is a whole step.
        self._spans = np.where(encoding.categories, 1, np.maximum(encoding.upper - encoding.lower, 1e-300))
        self.uses = np.zeros(len(recipes), dtype=np.int64)

    def breed(self, genes: Array, neighbours: Array, parents: Array, recipes: Array, children: Array) -> None:
        """Writes child k from row `parents[k]` of the genes, by recipe `recipes[k]`."""
        for k, (recipe, breeder) in enumerate(zip(self._recipes, self._breeders, strict=True)):
            _follow(breeder.operators, recipe.local, genes, neighbours, parents, recipes, k, children)
        self.uses += np.bincount(recipes, minlength=len(self.uses))

    def strides(self, genes: Array, parents: Array, children: Array) -> Array:
        """The mean change of a variable, as a share of its range. Bits and orders have no such measure, and get 1."""
        if self._encoding.kind in ("binary", "permutation"):
            return np.ones(len(children))
        return _mean_changes(self._encoding.values(genes), parents, self._encoding.values(children), self._spans)
