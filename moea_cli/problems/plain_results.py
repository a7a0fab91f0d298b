"""Reads what a Python objective function returned, if it is in a plain form. Python would take longer than the call.

Any other result is left to `Caller`, which gives the same record or says what is wrong.
"""

from typing import Protocol

import numpy as np

from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import inline
from moea_cli.native.python_objects import as_float, class_of, forget_error, is_subclass, item, length, raised, release
from moea_cli.problems.base import WORST

# NumPy adds more numbers than this in another order, and so rounds differently.
_ADDED_IN_ORDER = 7
CLASSES = {"tuple_class": tuple, "list_class": list, "array_class": np.ndarray}


class Form(Protocol):
    constraints: int
    # Whether each row of numbers comes as a batch of one.
    batch: int
    # The addresses of the CLASSES.
    tuple_class: int
    list_class: int
    array_class: int


@inline
def _has_items(form: Form, value: int, count: int) -> bool:
    """A named tuple is plain, but a masked array is not."""
    if not value:
        return False
    kind = class_of(value)
    plain = kind in (form.list_class, form.array_class) or is_subclass(kind, form.tuple_class) != 0
    return plain and length(value) == count


@inline
def _read_numbers(form: Form, row: int, out: int, count: int) -> bool:
    plain, k = _has_items(form, row, count), 0
    while plain and k < count:
        value = item(row, k)
        number = as_float(value) if value and class_of(value) != form.array_class else np.nan
        release(value)
        plain = abs(number) < np.inf and not (number == -1.0 and raised())
        pointer(out, np.float64)[k], k = number, k + 1
    return plain


@inline
def _read_row(form: Form, result: int, out: int, count: int) -> bool:
    if not form.batch:
        return _read_numbers(form, result, out, count)
    row = item(result, 0) if _has_items(form, result, 1) else 0
    plain = _read_numbers(form, row, out, count)
    release(row)
    return plain


@inline
def _read_part(form: Form, pair: int, index: int, out: int, count: int) -> bool:
    part = item(pair, index)
    plain = _read_row(form, part, out, count)
    release(part)
    return plain


@inline
def read_record(form: Form, result: int, out: int, m: int) -> bool:
    """Writes the record of m objectives to the address `out`. Returns whether the result was plain and finite."""
    record, count = pointer(out, np.float64), form.constraints
    if count:
        plain = count <= _ADDED_IN_ORDER and class_of(result) != form.array_class and _has_items(form, result, 2)
        plain = plain and _read_part(form, result, 0, out, m) and _read_part(form, result, 1, out + 8 * (m + 1), count)
    else:
        plain = _read_row(form, result, out, m)
    if not plain:
        forget_error()
        return False
    record[m] = 0.0
    for k in range(m + 1, m + 1 + count):
        record[m] += min(record[k], WORST) if record[k] > 0 else 0.0
    return True
