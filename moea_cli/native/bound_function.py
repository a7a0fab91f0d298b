"""A function that kernels call by address, together with the memory that it gets."""

from moea_cli.native.jit import Array


class BoundFunction:
    """It keeps `memory` alive, and whatever that or the address refers to."""

    # Whether `check` can ever raise.
    can_fail = False

    def __init__(self, function: int, memory: Array, *referenced: object) -> None:
        self.function, self.memory, self.state = function, memory, memory.ctypes.data
        self._alive = referenced

    def check(self) -> None:
        """Raises what the function could not raise through the kernel that called it."""
