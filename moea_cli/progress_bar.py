"""The one look of every progress bar."""

import sys

from tqdm import tqdm

_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed} elapsed, {remaining} left"


def progress_bar(total: int, description: str, hidden: bool) -> tqdm:
    """In a log file, where it cannot redraw itself, the bar is printed rarely."""
    pace = {"mininterval": 0.2 if sys.stderr.isatty() else 30, "miniters": 0, "smoothing": 0.05}
    return tqdm(desc=description, total=total, bar_format=_BAR, disable=hidden, **pace)
