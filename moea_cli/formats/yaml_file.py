"""YAML as mappings, lists and text that remember their lines.

Scalars stay text, and the field that takes them gives them their type: `label: no` and `label: 1.10` are
labels, not a boolean and a number.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from moea_cli import limits
from moea_cli.errors import InputError
from moea_cli.formats.text import Source, read_text

_QUOTES = ("“”", "‘’", "„“")  # noqa: RUF001


class Mapping(dict[str, Any]):
    def __init__(self, file: Path, line: int) -> None:
        super().__init__()
        self.file, self.line = file, line
        self.lines: dict[str, int] = {}

    def put(self, key: str, value: Any, line: int) -> None:
        self[key], self.lines[key] = value, line

    def error(self, message: str, key: str | None = None) -> InputError:
        return InputError(message, self.file, self.lines.get(key or "", self.line))

    def changed(self, **values: Any) -> "Mapping":
        copy = Mapping(self.file, self.line)
        copy.update(self | values)
        copy.lines = dict(self.lines)
        return copy


class Items(list[Any]):
    lines: list[int]


class _Builder:
    def __init__(self, file: Path) -> None:
        self._file, self._nodes = file, 0

    def build(self, node: yaml.Node, depth: int = 0) -> Any:
        self._nodes += 1
        line = node.start_mark.line + 1
        if self._nodes > limits.YAML_NODES or depth > limits.YAML_DEPTH:
            raise InputError(
                f"aliases expand beyond {limits.YAML_NODES:,} values or {limits.YAML_DEPTH} levels. "
                "Write the entries out.",
                self._file,
                line,
            )
        if not re.fullmatch(r"tag:yaml.org,2002:[a-z]+", node.tag):
            raise InputError("tags such as !name are not supported. Quote the text.", self._file, line)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, depth)
        if isinstance(node, yaml.SequenceNode):
            items = Items(self.build(item, depth + 1) for item in node.value)
            items.lines = [item.start_mark.line + 1 for item in node.value]
            return items
        text = node.value
        if len(text) > 1 and text[0] + text[-1] in _QUOTES and not getattr(node, "style", None):
            return text[1:-1]
        return None if node.tag.endswith(":null") else text

    def _mapping(self, node: yaml.MappingNode, depth: int) -> Mapping:
        mapping, merged, previous, end = Mapping(self._file, node.start_mark.line + 1), [], "", -1
        for key_node, value_node in node.value:
            key, value = self.build(key_node, depth + 1), self.build(value_node, depth + 1)
            line = key_node.start_mark.line + 1
            if not isinstance(key, str):
                raise InputError("a key must be a word, as in `runs: 30`.", self._file, line)
            follows_comma = key_node.start_mark.index == end + 1 and isinstance(mapping.get(previous), str)
            if node.flow_style and follows_comma and key.isdigit() and value is None:
                # Between braces, YAML cuts 400,000 at the comma.
                mapping[previous] += f",{key}"
                end = key_node.end_mark.index
                continue
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
            elif key in mapping:
                raise InputError(f"`{key}` is also on line {mapping.lines[key]}. Keep one.", self._file, line)
            else:
                mapping.put(key, value, line)
            previous, end = key, value_node.end_mark.index
        for other in merged:
            if not isinstance(other, Mapping):
                raise mapping.error("`<<` must merge a mapping.")
            for key in [key for key in other if key not in mapping]:
                mapping.put(key, other[key], other.lines[key])
        return mapping


def _check_nesting(text: str, source: Source) -> None:
    """Before composing, which recurses."""
    depth = 0
    for event in yaml.parse(text, Loader=yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > limits.YAML_DEPTH:
            line = event.start_mark.line + 1 if event.start_mark else None
            raise source.error(f"nested deeper than the limit of {limits.YAML_DEPTH} levels.", line)


def read_yaml(path: Path) -> Mapping:
    source = Source(path)
    # YAML allows tabs after a colon and at the end of a line, but PyYAML does not.
    text = re.sub(r"(?m)(?<=[:,-])\t+|[ \t]+$|\t+(?=#)", " ", read_text(source, limits.CONFIG_BYTES))
    text = re.sub(r"(?m) $", "", text)
    try:
        _check_nesting(text, source)
        root = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        fix = "Indent with spaces, not tabs." if "\\t" in str(error.problem) else "Check indentation and quotes."
        context = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        problem = f"not valid YAML: {error.problem}{context}. {fix}"
        raise source.error(problem, mark.line + 1 if mark else None) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise source.error("not valid YAML: it holds a character that YAML forbids. Remove it.") from None
    document = _Builder(path).build(root) if root else None
    if not isinstance(document, Mapping):
        raise source.error("expected keys such as `algorithms:` and `instances:`. `moea init` writes an example.", 1)
    return document
