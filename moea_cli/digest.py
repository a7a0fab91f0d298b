"""Content hashes that are the same on every machine."""

import hashlib
import json

import numpy as np


def digest(*parts: object) -> str:
    """SHA-256 of bytes, arrays (shape and little-endian values) and JSON-like values."""
    state = hashlib.sha256()
    for part in parts:
        if isinstance(part, np.ndarray):
            state.update(f"{part.dtype.name}{part.shape}".encode())
            state.update(np.ascontiguousarray(part, dtype=part.dtype.newbyteorder("<")).data)
        elif isinstance(part, bytes):
            state.update(part)
        else:
            state.update(json.dumps(part, sort_keys=True).encode())
    return state.hexdigest()
