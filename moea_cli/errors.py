"""Errors that are shown to users as one message, without a traceback."""

from pathlib import Path


class InputError(Exception):
    """Bad input: the message says what is wrong and how to fix it, after the place when that is known."""

    def __init__(self, message: str, file: Path | str | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.message, self.file, self.line = message, file, line

    def __str__(self) -> str:
        if self.file is None:
            return self.message
        return f"{self.file}{f', line {self.line}' if self.line else ''}: {self.message}"


class RunError(Exception):
    """One run cannot go on, for a cause that the message already locates."""
