"""Forgiving comparison of the names that users type."""

import difflib
import re
from collections.abc import Iterable


def plain(name: str) -> str:
    """`EAG-MOEA/D` and `eag-moead` are both `eagmoead`."""
    return re.sub(r"[\W_]", "", name.casefold())


def find(name: str, known: Iterable[str]) -> str | None:
    """The known name that is written the same or, failing that, differs in case and punctuation only."""
    choices = list(known)
    if name in choices:
        return name
    return next((choice for choice in choices if plain(choice) == plain(name)), None)


def unknown(kind: str, name: str, known: Iterable[str], listing: str | None = None) -> str:
    """The message for a name that matches nothing, with the nearest one and where to see the rest."""
    choices = list(known)
    by_plain = {plain(choice): choice for choice in choices}
    nearest = difflib.get_close_matches(plain(name), by_plain, n=1, cutoff=0.55)
    hint = f" Did you mean '{by_plain[nearest[0]]}'?" if nearest else ""
    rest = f"`{listing}` shows them all." if listing else f"Choose from: {', '.join(choices)}."
    return f"unknown {kind} '{name[:80]}'.{hint} {rest}"
