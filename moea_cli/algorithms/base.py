"""An algorithm is its validated parameters plus a `run` method that composes components."""

import inspect
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from types import FunctionType
from typing import Annotated, ClassVar, Literal, Self, Unpack, cast

from pydantic import BeforeValidator, ConfigDict, Field, WithJsonSchema

from moea_cli import limits
from moea_cli.components.parts import NUMBERS, Chosen, Kind, Part, Slot
from moea_cli.components.population import Population
from moea_cli.components.search import Search, Wiring
from moea_cli.components.variation.breeding import Variation
from moea_cli.components.variation.registry import CROSSOVERS, MUTATIONS
from moea_cli.errors import InputError
from moea_cli.problems.base import Instance
from moea_cli.problems.simplex import layered_size
from moea_cli.settings import Added, NonNegative, Number, Probability, Settings, Whole


def _per_variable(value: object) -> str:
    match = re.fullmatch(r"(\d{1,6}(?:\.\d{1,9})?|\.\d{1,9})/n", str(value).replace(" ", "").casefold())
    if match is None:
        raise ValueError("should be like 1/n")
    return f"{Decimal(match[1]).normalize():f}/n"


Generations = Iterator[Population]
Count = Annotated[Whole, Field(ge=1, le=limits.POPULATION)]
PerVariable = Annotated[str, BeforeValidator(_per_variable), WithJsonSchema({"const": "k/n"})]
# A built-in part's name, a part, a user's function or class, or the file that has one.
PartChoice = object
Slots = tuple[Slot[Part], ...]
Defaults = dict[str, object]

_DE_ONLY = frozenset({"de_f", "de_cr", "repair"})
_USUAL_CROSSOVERS = {"binary": "uniform", "permutation": "position"}
_USUAL_MUTATIONS = {"binary": "bit-flip", "permutation": "exchange"}
_LATTICE_SIZES = {2: 100, 3: 105, 4: 120, 5: 105, 6: 132, 7: 112, 8: 156, 9: 210, 10: 230}


def is_numeric(problem: Instance) -> bool:
    return problem.encoding.fits(NUMBERS)


def population_by_objectives(problem: Instance, two: int, three: int) -> Defaults:
    """A paper's population for two and three objectives of numeric variables, as defaults."""
    size = {2: two, 3: three}.get(len(problem.objectives))
    return {"population": size} if size and is_numeric(problem) else {}


@dataclass(frozen=True)
class Preparation:
    """Work done once per instance, before the runs and outside their budget, in independent parts."""

    name: str
    parts: int
    # The parameters that decide its outcome.
    inputs: dict[str, object]


class Algorithm(Settings):
    """Subclasses add parameters as annotated fields, and implement `run`."""

    source: ClassVar[str] = ""
    encodings: ClassVar[tuple[str, ...]] = ("real", "integer", "binary", "permutation")
    # Inherited parameters that the method has no use for, and so refuses.
    unused: ClassVar[frozenset[str]] = frozenset()
    # How evaluations are counted, if not one for each solution evaluated in full.
    charging: ClassVar[str | None] = None
    on_lattice: ClassVar[bool] = False
    # The places for parts that this class adds to those of its bases.
    adds_slots: ClassVar[Slots] = (CROSSOVERS, MUTATIONS)

    population: Annotated[Count, Field(ge=2)] | None = None
    """Population size N; lowered to fit a weight lattice where one is used."""
    crossover: PartChoice = None
    """A crossover that fits the variables; see `moea list parts`."""
    crossover_rate: Probability | None = None
    """Chance that two parents are crossed rather than copied."""
    mutation: PartChoice = None
    """A mutation that fits the variables."""
    mutation_rate: Probability | PerVariable | Literal["once"] | None = None
    """Chance per variable, also as 1/n or 0.5/n for n variables; `once` makes exactly one move in every permutation."""
    eta_c: NonNegative = 20.0
    """Distribution index of SBX."""
    eta_m: NonNegative = 20.0
    """Distribution index of polynomial mutation."""
    de_f: Annotated[Number, Field(gt=0, le=2)] = 0.5
    """Scale factor F of the DE step."""
    de_cr: Probability = 1.0
    """Chance CR that a variable takes the DE step."""
    repair: Literal["clip", "random"] | None = None
    """After a DE step leaves the box: the bound itself, or a random point between it and the parent."""
    constraints: Literal["handle", "ignore"] = "handle"
    """`handle` uses the method's own rule, else feasibility first. Stored fronts are feasible either way."""
    normalise: Annotated[bool | None, Added(False)] = None
    """Measure each objective in its range, estimated during the run. On for your own problems and files."""
    result: Annotated[Literal["final", "best-seen"], Added("final")] = "final"
    """The algorithm's own last result, or N well-spread points of all the non-dominated ones that it evaluated."""
    result_size: Annotated[Annotated[Whole, Field(ge=1, le=limits.FRONT_POINTS)] | None, Added()] = None
    """The most points in a result; a larger one is thinned evenly. `best-seen` gives this many instead of N."""
    # The parts' own parameters, such as `crossover.alpha`.
    part_values: dict[str, object] = Field(default_factory=dict)

    def __init_subclass__(cls, **options: Unpack[ConfigDict]) -> None:
        """A user's algorithm may have had a method of some name before moea had a parameter of that name."""
        super().__init_subclass__(**options)
        for name in ("normalise", "result", "result_size", "update", "replacement"):
            if isinstance(vars(cls).get(name), FunctionType | property | staticmethod | classmethod):
                cls.__annotations__ = {**inspect.get_annotations(cls), name: ClassVar}

    def run(self, search: Search) -> Generations:
        """Yields the current result after the start and after each generation, until the budget is spent."""
        raise NotImplementedError

    def defaults(self, problem: Instance) -> Defaults:
        """Values for the parameters that were left out. A function is called with the population size."""
        kind = problem.encoding.kind
        return {
            "population": 200 if kind == "binary" else _LATTICE_SIZES.get(len(problem.objectives), 240),
            "crossover": _USUAL_CROSSOVERS.get(kind, "sbx"),
            "crossover_rate": 1.0,
            "mutation": _USUAL_MUTATIONS.get(kind, "polynomial"),
            "mutation_rate": "once" if kind == "permutation" else "1/n",
            "repair": "clip",
            "normalise": problem.real_units,
        }

    def fit_population(self, size: int, objectives: int) -> int:
        return layered_size(size, objectives) if self.on_lattice else size

    def check(self, problem: Instance) -> None:
        """Refuses resolved parameters that do not fit the problem."""
        kind = problem.encoding.kind
        if not problem.encoding.fits(self.encodings):
            raise InputError(f"it needs {' or '.join(self.encodings)} variables, not {kind} ones.")
        for slot in self.part_slots():
            if not problem.encoding.fits((chosen := self.chosen(slot)).part.encodings):
                fitting = slot.fitting("real" if kind == "mixed" else kind)
                raise InputError(f"`{slot.key}: {chosen.name}` does not fit {kind} variables. Use {fitting}.")
        if self.mutation_rate == "once" and kind != "permutation":
            raise InputError("`mutation_rate: once` is for permutations. Use 1/n or a number.")

    def resolve(self, problem: Instance) -> Self:
        """These parameters with every default filled in for the problem."""
        defaults = self.defaults(problem)
        size = self.population or cast(int, defaults["population"])
        size = self.filled(defaults, size).fit_population(size, len(problem.objectives))
        resolved = self.filled(defaults, size)
        resolved.check(problem)
        return resolved

    def filled(self, defaults: Defaults, size: int) -> Self:
        missing = {name: value for name, value in defaults.items() if getattr(self, name, None) is None}
        values = {name: value(size) if callable(value) else value for name, value in missing.items()}
        return self.model_copy(update={**values, "population": size})

    @property
    def size(self) -> int:
        """The resolved population size."""
        assert self.population is not None
        return self.population

    @classmethod
    def parameter_names(cls) -> list[str]:
        return [name for name in cls.model_fields if name not in cls.unused and name != "part_values"]

    @classmethod
    def part_slots(cls) -> list[Slot[Part]]:
        return [slot for base in reversed(cls.__mro__) for slot in vars(base).get("adds_slots", ())]

    def chosen(self, slot: Slot[Kind]) -> Chosen[Kind]:
        """The part in that place, with its parameters."""
        choice, usual = getattr(self, slot.key), type(self).model_fields[slot.key].default
        # A stored config has only the name of a part that the class itself brings.
        if isinstance(choice, str) and usual is not None and choice == slot.name_of(usual):
            choice = usual
        prefix = f"{slot.key}."
        values = {key.removeprefix(prefix): value for key, value in self.part_values.items() if key.startswith(prefix)}
        return slot.choose(choice, values, {key: value for key, value in vars(self).items() if value is not None})

    def idle_parameters(self, problem: Instance) -> frozenset[str]:
        """Those without an effect here. Released fingerprints have `eta_c` with DE too, so it counts as having one."""
        crossover, mutation = self.chosen(CROSSOVERS).part, self.chosen(MUTATIONS).part
        idle = _DE_ONLY - set(crossover.flat.values())
        idle |= set() if is_numeric(problem) else {"eta_c", "eta_m"}
        return idle if mutation.uses_rate else idle | {"mutation_rate"}

    def parameters(self, problem: Instance) -> dict[str, object]:
        """The values that bear on this problem. A part's own parameters follow it, as in `crossover.alpha`."""
        idle, slots = self.idle_parameters(problem), {slot.key: slot for slot in self.part_slots()}
        names = [name for name in self.parameter_names() if name not in idle]
        plain, values, flat = self.model_dump(mode="json", include=set(names) - slots.keys()), {}, {}
        for name in names:
            if name not in slots:
                values[name] = plain[name]
                continue
            chosen = self.chosen(slots[name])
            values[name] = chosen.name
            for own, value in chosen.part.own_parameters().model_dump(mode="json").items():
                if chosen.flat.get(own) in names:
                    flat[chosen.flat[own]] = value
                else:
                    values[f"{name}.{own}"] = value
        return values | flat

    def fingerprinted(self, problem: Instance) -> dict[str, object]:
        """`parameters`, less those that were added later and leave the algorithm as it was, plus users' code."""
        values, defaults = self.parameters(problem), self.defaults(problem)
        for name, field in type(self).model_fields.items():
            for mark in field.metadata:
                if isinstance(mark, Added) and values.get(name) == (
                    defaults.get(name) if mark.as_before is None else mark.as_before
                ):
                    values.pop(name, None)
        return values | {f"{slot.key} code": code for slot in self.part_slots() if (code := self.chosen(slot).checksum)}

    def portable(self) -> dict[str, object]:
        """The values that a worker needs. Parts that the class itself brings cannot be sent, and need not be."""
        fields = type(self).model_fields
        brought = {slot.key for slot in self.part_slots() if getattr(self, slot.key) is fields[slot.key].default}
        return {name: value for name, value in self if name not in brought}

    def wiring(self) -> Wiring:
        assert self.crossover_rate is not None and self.mutation_rate is not None
        crossover, mutation = self.chosen(CROSSOVERS).part, self.chosen(MUTATIONS).part
        return Wiring(
            size=self.size,
            variation=Variation(crossover, self.crossover_rate, mutation, self.mutation_rate),
            subdivision=None,
            handles_constraints=self.constraints == "handle",
            normalise=self.normalise is True,
        )

    def preparation(self, problem: Instance) -> Preparation | None:
        return None

    def prepare(self, search: Search, part: int) -> float:
        """Measures one part of the preparation, charging `search` for its evaluations."""
        raise NotImplementedError
