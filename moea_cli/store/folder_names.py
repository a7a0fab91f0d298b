"""Folder names for users' labels: readable, valid on every system, and never shared."""

import re
import unicodedata
from collections.abc import Iterable

from moea_cli.digest import digest

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
# What an experiment's or an instance's folder holds besides labels' folders.
_OWN_FILES = re.compile(r"tables|figures|.*\.(json|yaml|html|npy)", re.IGNORECASE)


def slug(label: str) -> str:
    text = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", label)).strip("._-")
    text = text.encode()[:80].decode(errors="ignore").rstrip(".")
    return text if text and not _DEVICES.fullmatch(text) else f"_{text}"


def assign_folders(assigned: dict[str, str], labels: Iterable[str]) -> None:
    """Adds the new labels. A label keeps its folder for good, also while it is out of the config."""
    taken = {folder.casefold() for folder in assigned.values()}
    for label in sorted(set(labels) - set(assigned), key=lambda label: (slug(label) != label, label)):
        folder = slug(label)
        while folder.casefold() in taken or _OWN_FILES.fullmatch(folder):
            folder = f"{folder}-{digest(label)[:6]}"
        assigned[label] = folder
        taken.add(folder.casefold())
