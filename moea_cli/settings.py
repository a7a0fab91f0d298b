"""The base class and field types of everything that a config can set."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

_GROUPED = re.compile(r"\d{1,3}([,_ '\u00a0\u202f]\d{3})+")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")


def _whole_number(value: object) -> object:
    """Reads 400_000, 400,000, 4e5 and 1.5e6; anything else is left for pydantic to refuse."""
    if isinstance(value, bool):
        raise ValueError("should be a whole number")
    if isinstance(value, str):
        text = value.strip()
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
            raise ValueError("has a dot that may or may not mark thousands: write the digits alone")
        if _GROUPED.fullmatch(text):
            return int(re.sub(r"\D", "", text))
        if _NUMBER.fullmatch(text) and Decimal(text) == int(Decimal(text)):
            return int(Decimal(text))
    return value


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


Whole = Annotated[int, BeforeValidator(_whole_number)]
Number = Annotated[float, BeforeValidator(_number), Field(allow_inf_nan=False)]
NonNegative = Annotated[Number, Field(ge=0)]
Probability = Annotated[Number, Field(ge=0, le=1)]


@dataclass(frozen=True)
class Added:
    """Marks a parameter that stored runs may predate. At the value that they ran with, it is in no fingerprint."""

    # None stands for the algorithm's own default.
    as_before: object = None


class Settings(BaseModel):
    """Validated and immutable. The docstring under a field is what `moea show` prints for it."""

    model_config = ConfigDict(extra="forbid", frozen=True, use_attribute_docstrings=True, defer_build=True)
