"""A user's Python file with the files that it needs, in a form that can travel to another machine."""

import ast
import hashlib
import sys
import tempfile
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import ModuleType

from moea_cli.digest import digest
from moea_cli.errors import InputError
from moea_cli.formats.text import read_bytes
from moea_cli.names import unknown

# By checksum: the module, its folder, and what keeps a temporary folder alive.
_loaded: dict[str, tuple[ModuleType, Path, object]] = {}


def _imported_names(source: bytes) -> set[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return set()
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    return {name.split(".")[0] for name in names} - {"moea_cli", ""}


def _with_siblings(path: Path) -> dict[str, bytes]:
    """The file and, transitively, the modules and packages beside it that it imports."""
    files, waiting = dict[str, bytes](), [path]
    while waiting:
        file = waiting.pop()
        name = file.relative_to(path.parent).as_posix()
        if name not in files:
            files[name] = read_bytes(file)
            for module in _imported_names(files[name]):
                waiting += [*path.parent.glob(f"{module}.py"), *(path.parent / module).rglob("*.py")]
    return files


@dataclass(frozen=True)
class UserCode:
    path: Path
    attribute: str
    # Contents by path, relative to the folder of `path`.
    files: dict[str, bytes]

    @classmethod
    def read(cls, path: Path, attribute: str, data_files: Sequence[Path] = ()) -> "UserCode":
        files, folder = _with_siblings(path), path.parent.resolve()
        for file in data_files:
            if not file.resolve().is_relative_to(folder):
                raise InputError(f"must be in or below the folder of {path.name}. Move it there.", file)
            files[file.resolve().relative_to(folder).as_posix()] = read_bytes(file)
        return cls(folder / path.name, attribute, files)

    @cached_property
    def checksum(self) -> str:
        return digest({name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()})

    def _unpacked(self) -> tuple[Path, object]:
        """The original folder if it is here and unchanged, else a temporary copy."""
        folder = self.path.parent
        if all((folder / name).is_file() and (folder / name).read_bytes() == data for name, data in self.files.items()):
            return folder, None
        temporary = tempfile.TemporaryDirectory(prefix="moea-")
        for name, data in self.files.items():
            Path(temporary.name, name).parent.mkdir(parents=True, exist_ok=True)
            Path(temporary.name, name).write_bytes(data)
        return Path(temporary.name), temporary

    def _import(self) -> None:
        folder, keeper = self._unpacked()
        # Another config's folder may have had a sibling of the same name.
        for name, module in list(sys.modules.items()):
            top = name.split(".")[0]
            ours = f"{top}.py" in self.files or any(file.startswith(f"{top}/") for file in self.files)
            origin = Path(getattr(module, "__file__", None) or "") if ours else None
            if origin and any(origin.is_relative_to(other) for _, other, _ in _loaded.values()):
                del sys.modules[name]
        name = f"moea_user_{self.checksum[:12]}"
        module = ModuleType(name)
        module.__file__, sys.modules[name] = str(folder / self.path.name), module
        _loaded[self.checksum] = module, folder, keeper
        sys.path.insert(0, str(folder))
        # Python trusts bytecode by size and second, so it could miss a quick edit of a sibling.
        sys.dont_write_bytecode = True
        try:
            with redirect_stdout(sys.stderr):
                exec(compile(self.files[self.path.name], module.__file__, "exec"), module.__dict__)
        except (Exception, SystemExit) as error:
            message = explain(error)
            del _loaded[self.checksum]
            raise InputError(f"{message} (while loading {self.path.name})") from None
        finally:
            # Last from now on, so that a file such as signal.py cannot stand in for a module that moea needs.
            sys.path[:] = [*(entry for entry in sys.path if entry != str(folder)), str(folder)]

    def load(self) -> object:
        if self.checksum not in _loaded:
            self._import()
        module = _loaded[self.checksum][0]
        if not hasattr(module, self.attribute):
            public = [name for name in vars(module) if not name.startswith("_")]
            raise InputError(unknown("name", self.attribute, public), self.path.name)
        return getattr(module, self.attribute)


def is_from_pymoo(found: object) -> bool:
    """For a class or an object, without importing pymoo."""
    return any(base.__module__.startswith("pymoo.") for base in getattr(found, "__mro__", type(found).__mro__))


def user_place(filename: str, line: int | None) -> str | None:
    """`file.py, line 3` if the file is one of the loaded users' files."""
    path = Path(filename)
    for module, folder, _ in _loaded.values():
        if path.is_relative_to(folder) and (filename == module.__file__ or not _is_library(path)):
            return f"{path.relative_to(folder).as_posix()}, line {line}"
    return None


def _is_library(path: Path) -> bool:
    return "site-packages" in path.parts or path.is_relative_to(Path(__file__).parents[1])


def explain(error: BaseException) -> str:
    """One line for an exception, with the innermost place in a user's code that it passed through."""
    frames = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    text = " ".join(str(error).split())[:600]
    if isinstance(error, SyntaxError) and error.filename:
        frames, text = [(error.filename, error.lineno)], error.msg
    place = next(filter(None, (user_place(*frame) for frame in reversed(frames))), None)
    if place is None and frames:
        place = f"{Path(frames[-1][0]).name}, line {frames[-1][1]}"
    return f"{place}: {type(error).__name__}: {text}"
