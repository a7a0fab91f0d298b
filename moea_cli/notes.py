"""Remarks for the user that are not results. The command line sends them to standard error."""

import logging

logger = logging.getLogger("moea")


def note(message: str) -> None:
    logger.warning(message)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
