"""Remarks for the user that are not results. The command line sends them to standard error."""

import logging
from collections.abc import Iterable

logger = logging.getLogger("moea")


def note(message: str) -> None:
    logger.warning(message)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Iterable[str], most: int = 4) -> str:
    listed = list(dict.fromkeys(names))
    return ", ".join(listed[:most]) + (f" and {len(listed) - most} more" if len(listed) > most else "")
