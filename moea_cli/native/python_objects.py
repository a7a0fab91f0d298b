"""The few functions of Python's C interface that a kernel needs to call Python and read the result.

An object is given by its address, and 0 stands for an exception. All but `take_lock` need the interpreter's lock.
"""

import numpy as np
from numba import types

from moea_cli.native.intrinsics import pointer
from moea_cli.native.jit import inline

_OBJECT = types.int64


def _function(name: str, result: types.Type, *arguments: types.Type) -> types.ExternalFunction:
    return types.ExternalFunction(name, result(*arguments))


take_lock = _function("PyGILState_Ensure", types.int32)
return_lock = _function("PyGILState_Release", types.void, types.int32)
length = _function("PySequence_Size", types.int64, _OBJECT)
as_float = _function("PyFloat_AsDouble", types.float64, _OBJECT)
is_subclass = _function("PyType_IsSubtype", types.int32, _OBJECT, _OBJECT)
raised = _function("PyErr_Occurred", _OBJECT)
forget_error = _function("PyErr_Clear", types.void)
# What the next ones return must be released. Releasing 0 does nothing.
release = _function("Py_DecRef", types.void, _OBJECT)
call = _function("PyObject_CallNoArgs", _OBJECT, _OBJECT)
call_with = _function("PyObject_CallOneArg", _OBJECT, _OBJECT, _OBJECT)
item = _function("PySequence_GetItem", _OBJECT, _OBJECT, types.int64)

_type = _function("PyObject_Type", _OBJECT, _OBJECT)
_append = _function("PyList_Append", types.int32, _OBJECT, _OBJECT)
_fetch = _function("PyErr_Fetch", types.void, _OBJECT, _OBJECT, _OBJECT)
_normalise = _function("PyErr_NormalizeException", types.void, _OBJECT, _OBJECT, _OBJECT)
_set_traceback = _function("PyException_SetTraceback", types.int32, _OBJECT, _OBJECT)


@inline
def class_of(value: int) -> int:
    """The value keeps it alive."""
    found = _type(value)
    release(found)
    return found


@inline
def keep_error(errors: int, memory: int) -> None:
    """Moves the exception that was raised to the end of a list. `memory` is the address of three words."""
    _fetch(memory, memory + 8, memory + 16)
    _normalise(memory, memory + 8, memory + 16)
    kind, error, traceback = pointer(memory, np.int64)[0], pointer(memory, np.int64)[1], pointer(memory, np.int64)[2]
    if traceback:
        _set_traceback(error, traceback)
    _append(errors, error)
    release(kind)
    release(error)
    release(traceback)
