"""The configs and published figures that ship with the package."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel has them inside the package, and a checkout beside it.
CONFIGS = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"


def configs() -> dict[str, Path]:
    return {path.stem: path for pattern in ("*.yaml", "papers/*.yaml") for path in sorted(CONFIGS.glob(pattern))}


def published() -> dict[str, Path]:
    return {path.stem: path for path in sorted(CONFIGS.glob("papers/published/*.csv"))}
