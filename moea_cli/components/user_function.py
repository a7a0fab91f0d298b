"""A user's function as a part: which argument gets what, its own parameters, and how kernels call it."""

import ctypes
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import ClassVar, Self

import numba
import numpy as np
from numba import types
from numba.core.dispatcher import Dispatcher
from numba.extending import intrinsic, is_jitted
from pydantic import BaseModel, ConfigDict, create_model

from moea_cli.components.parts import Part, Values, with_values
from moea_cli.errors import InputError, RunError
from moea_cli.native.compilers import InliningCompiler
from moea_cli.native.intrinsics import Lowering, picker
from moea_cli.native.jit import Array
from moea_cli.problems.user_code import user_place
from moea_cli.settings import Number, Settings, Whole

Function = Callable[..., object]
_TYPES = {float: Number, int: Whole, bool: bool, str: str}


@lru_cache(256)
def parameters_of(function: Function, taken: tuple[str, ...]) -> type[Settings]:
    """Arguments that default to a number, a truth value or text are parameters. An annotation refines the type."""
    fields = {}
    for name, argument in inspect.signature(getattr(function, "py_func", function)).parameters.items():
        if name not in taken and type(argument.default) in _TYPES:
            hinted = argument.annotation is not argument.empty and not isinstance(argument.annotation, str)
            fields[name] = argument.annotation if hinted else _TYPES[type(argument.default)], argument.default
    return create_model("Parameters", __base__=Settings, **fields)  # type: ignore[call-overload]


@dataclass(frozen=True)
class UserFunction:
    function: Function
    # For each argument that the caller supplies, which of the offered values it gets.
    roles: dict[str, str]
    parameters: BaseModel

    @classmethod
    def of(cls, function: Function, main: Sequence[str], extras: Sequence[str], values: Values) -> "UserFunction":
        """The function takes the `main` values in order, under any names, and asks for `extras` by name."""
        arguments = inspect.signature(getattr(function, "py_func", function)).parameters
        required = [name for name, argument in arguments.items() if argument.default is argument.empty]
        others = [name for name in required if name not in extras]
        named = {name: name for name in others if name in main}
        unnamed = [role for role in main if role not in named]
        if len(others) != len(main):
            more = f", and by name any of {', '.join(extras)}" if extras else ""
            raise InputError(
                f"it must take ({', '.join(main)}){more}, but takes ({', '.join(required)}). "
                "Give any further argument a default, which makes it a parameter."
            )
        roles = named | dict(zip((name for name in others if name not in named), unnamed, strict=True))
        roles |= {name: name for name in arguments if name in extras}
        return cls(function, roles, with_values(parameters_of(function, tuple(roles)), values))

    @property
    def compiled(self) -> bool:
        return bool(is_jitted(self.function))

    def wants(self, role: str) -> bool:
        return role in self.roles.values()

    @cached_property
    def _values(self) -> dict[str, object]:
        return dict(self.parameters)

    def __call__(self, offered: Values) -> object:
        return self.function(**{name: offered[role] for name, role in self.roles.items()}, **self._values)

    def uncompiled(self) -> "UserFunction":
        return UserFunction(getattr(self.function, "py_func", self.function), self.roles, self.parameters)

    def fault(self, message: str) -> RunError:
        code = getattr(self.uncompiled().function, "__code__", None)
        place = code and user_place(code.co_filename, code.co_firstlineno)
        return RunError(f"{place or 'a part of the algorithm'}: the function {message}")

    def reals(self) -> Array:
        """The real parameters. Compiled code reads them from memory, so that a new value needs no compiling."""
        return np.array([*(value for value in self._values.values() if isinstance(value, float)), 0.0])

    def caller(self, offered: Sequence[str]) -> Function:
        """A compiled `call(values, reals)`, for a tuple of the `offered` values and the address of `reals`."""
        arguments = inspect.signature(self.uncompiled().function).parameters
        reals = [name for name, value in self._values.items() if isinstance(value, float)]
        fixed = {name: self._values.get(name, arguments[name].default) for name in arguments}
        fixed = {name: value for name, value in fixed.items() if name not in self.roles and name not in reals}
        later = [*reals, "", *fixed]
        places = [
            offered.index(self.roles[name]) if name in self.roles else len(offered) + later.index(name)
            for name in arguments
        ]
        return _caller(self.function, tuple(places), len(reals) + 1, tuple(fixed.values()))


def for_inlining(function: Function, **options: object) -> Function:
    """Left unoptimised until it is part of its caller, where short loops of a known length can be unrolled."""
    options |= {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.jit(pipeline_class=InliningCompiler, **{"nopython": True, **options})(function)


def _reals_at(count: int) -> Callable[[int], tuple[float, ...]]:
    @intrinsic
    def load(_: object, address: types.Type) -> Lowering:
        def generate(context, builder, signature, values):  # type: ignore[no-untyped-def]
            return builder.load(builder.inttoptr(values[0], context.get_value_type(signature.return_type).as_pointer()))

        return types.UniTuple(types.float64, count)(types.int64), generate

    return load


@cache
def _caller(function: Dispatcher, places: tuple[int, ...], count: int, fixed: tuple[object, ...]) -> Function:
    pick, load, options = picker(places), _reals_at(count), function.targetoptions
    # Declared types and threads belong to the function as its author compiled it.
    as_it_is = not function._can_compile or options.get("parallel") or not options.get("nopython")  # type: ignore[attr-defined]
    inlined = function if as_it_is else for_inlining(function.py_func, locals=function.locals, **options)

    def call(values: tuple[object, ...], reals: int) -> object:
        return inlined(*pick(values + load(reals) + fixed))

    return for_inlining(call)


class UsersPart(Part):
    """A part that is a user's function. Subclasses say what the function takes."""

    model_config = ConfigDict(arbitrary_types_allowed=True)
    main: ClassVar[tuple[str, ...]]
    extras: ClassVar[tuple[str, ...]] = ()

    user: UserFunction

    @classmethod
    def adopting(cls, code: Function, values: Values) -> Self:
        return cls.model_construct(user=UserFunction.of(code, cls.main, cls.extras, values))

    def own_parameters(self) -> BaseModel:
        return self.user.parameters


class PythonCallback:
    """Gives a Python function of integers and addresses an address.

    An exception cannot pass through a kernel: it is kept, and `check` raises it. Until then `instead` is called,
    which must leave valid results.
    """

    def __init__(self, function: Callable[..., None], arguments: int, instead: Callable[..., None]) -> None:
        self._function, self._instead = function, instead
        self._error: BaseException | None = None
        self._callback = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * arguments)(self._call)
        self.address = ctypes.cast(self._callback, ctypes.c_void_p).value or 0

    def _call(self, *arguments: int) -> None:
        if self._error is None:
            try:
                self._function(*arguments)
            except BaseException as error:
                self._error = error
        if self._error is not None:
            self._instead(*arguments)

    def check(self) -> None:
        error, self._error = self._error, None
        if error is not None:
            raise error
