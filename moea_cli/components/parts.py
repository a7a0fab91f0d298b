"""The parts of an algorithm that can be swapped, and how a name, an object or a user's function becomes one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import ClassVar, Generic, Self, TypeVar

from pydantic import BaseModel, ValidationError

from moea_cli.errors import InputError
from moea_cli.names import find, unknown
from moea_cli.problems.user_code import UserCode
from moea_cli.settings import Settings

Model = TypeVar("Model", bound=BaseModel)
Values = Mapping[str, object]
NUMBERS, BITS, PERMUTATIONS = ("real", "integer"), ("binary",), ("permutation",)


class Part(Settings):
    """Its fields are its parameters."""

    encodings: ClassVar[tuple[str, ...]] = (*NUMBERS, *BITS, *PERMUTATIONS)
    # The parameters that are also keys of the algorithm itself, such as `eta_c`, with those keys.
    flat: ClassVar[dict[str, str]] = {}

    @classmethod
    def adopting(cls, code: Callable[..., object], values: Values) -> Self:
        """The part for a user's function, with values for its parameters."""
        raise NotImplementedError

    def own_parameters(self) -> BaseModel:
        return self


def with_values(model: type[Model], values: Values) -> Model:
    """Validated, with one message for what is wrong."""
    known, given = list(model.model_fields), {}
    for key, value in values.items():
        if (name := find(key, known)) is None:
            raise InputError(unknown("parameter", key, known) if known else f"it takes no parameters. Remove `{key}`.")
        given[name] = value
    try:
        return model(**given)
    except ValidationError as error:
        problem = error.errors()[0]
        rule = problem["msg"].removeprefix("Value error, ").removeprefix("Input ").split(", unable to parse")[0]
        raise InputError(f"`{problem['loc'][0]}` is {problem['input']!r:.80}, but it {rule}.") from None


Kind = TypeVar("Kind", bound=Part)
_Held = TypeVar("_Held", bound=Part, covariant=True)


@dataclass(frozen=True)
class Chosen(Generic[_Held]):
    # What a config calls it.
    name: str
    part: _Held
    # Its parameters that the algorithm has as keys of its own, with those keys.
    flat: dict[str, str]
    # Of a user's file.
    checksum: str | None = None


@dataclass(frozen=True)
class Slot(Generic[_Held]):
    """A place in an algorithm. Classes are given as `module.Class` below `components`, and imported when needed."""

    key: str
    kind: type[_Held]
    built_in: dict[str, str]
    for_users: str

    def load(self, name: str) -> object:
        if (match := find(name, self.built_in)) is None:
            raise InputError(f'{unknown(self.key, name, self.built_in)} Name your own as "file.py:function".')
        return _imported(self.built_in[match])

    def fitting(self, encoding: str) -> str:
        """The first built-in part for that kind of variables."""
        return next(name for name in self.built_in if encoding in self.choose(name).part.encodings)

    def name_of(self, choice: object) -> str:
        if isinstance(choice, UserCode):
            return f"{choice.path.name}:{choice.attribute}"
        if isinstance(choice, str):
            return find(choice, self.built_in) or choice
        named = choice if hasattr(choice, "__name__") else type(choice)
        home = f"{named.__module__}.{named.__name__}".removeprefix(f"{__package__}.")
        return next((name for name, place in self.built_in.items() if place == home), named.__name__)

    def choose(self, choice: object, values: Values | None = None, flat: Values | None = None) -> Chosen[_Held]:
        """`values` override the parameters that `choice` has, and `flat` stands in for those that neither has."""
        name, values = self.name_of(choice), values or {}
        found = (
            choice.load() if isinstance(choice, UserCode) else self.load(choice) if isinstance(choice, str) else choice
        )
        if isinstance(found, Part):
            values = {**{key: getattr(found, key) for key in found.model_fields_set}, **values}
            found = type(found)
        keys = {own: key for own, key in getattr(found, "flat", {}).items() if flat and key in flat}
        values = {**{own: flat[key] for own, key in keys.items() if flat}, **values}
        try:
            if isinstance(found, type) and issubclass(found, self.kind):
                part = with_values(found, values)
            elif callable(found) and not (isinstance(found, type) and issubclass(found, Part)):
                adopter = _imported(self.for_users)
                assert isinstance(adopter, type) and issubclass(adopter, self.kind)
                part = adopter.adopting(found, values)
            else:
                raise InputError(f"it is neither a function nor a {self.key}.")
        except InputError as error:
            raise InputError(f"`{self.key}: {name}`: {error}") from None
        return Chosen(name, part, keys, choice.checksum if isinstance(choice, UserCode) else None)


def _imported(place: str) -> object:
    module, _, name = place.rpartition(".")
    return getattr(import_module(f"{__package__}.{module}"), name)
