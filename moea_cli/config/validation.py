"""Turns a part of a config into validated settings, or into one message with its line."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from moea_cli import limits
from moea_cli.errors import InputError
from moea_cli.formats.yaml_file import Items, Mapping
from moea_cli.names import find, plain, unknown

Model = TypeVar("Model", bound=BaseModel)

# Other spellings, and the papers' symbols.
_ALIASES = {
    "algorithm": "algorithms",
    "instance": "instances",
    "metric": "metrics",
    "evaluations": "fes",
    "n": "population",
    "t": "neighbours",
    "neighbors": "neighbours",
    "l": "learning_generations",
    "lg": "learning_generations",
    "deltat": "history",
    "decomposition": "scalarizing",
    "normalize": "normalise",
    "scalarising": "scalarizing",
    "initialpopulation": "initial",
    "initialsolutions": "initial",
}
# An instance's keys that users look for elsewhere, with an example of a value.
_OF_INSTANCES = {"initial": "start.csv", "on_failure": "infeasible", "noisy": "true", "permutation": "true"}


def proper_key(key: str, names: list[str]) -> str | None:
    return find(key, names) or find(_ALIASES.get(plain(key), key), names)


def with_known_keys(mapping: Mapping, known: Iterable[str], kind: str = "key") -> Mapping:
    """The same entries under their proper spellings."""
    names, result = list(known), Mapping(mapping.file, mapping.line)
    for key, value in mapping.items():
        name = proper_key(key, names)
        if name is None and (misplaced := proper_key(key, list(_OF_INSTANCES))):
            example = f"{{name: ..., {misplaced}: {value if isinstance(value, str) else _OF_INSTANCES[misplaced]}}}"
            raise mapping.error(f"`{key}` does not go here. Give the instance `{misplaced}`, as in {example}.", key)
        if name is None:
            raise mapping.error(unknown(kind, key, names), key)
        if name in result:
            raise mapping.error(f"`{key}` repeats the key on line {result.lines[name]}. Keep one.", key)
        result.put(name, value, mapping.lines.get(key, mapping.line))
    return result


def written_key(mapping: Mapping, name: str) -> str | None:
    return find(name, mapping)


def choices_of(annotation: object) -> list[str]:
    """The words that a field's type allows."""
    if get_origin(annotation) is Literal:
        return [choice for choice in get_args(annotation) if isinstance(choice, str)]
    return [choice for part in get_args(annotation) for choice in choices_of(part)]


@contextmanager
def located(mapping: Mapping, key: str | None = None, prefix: str = "") -> Iterator[None]:
    """Gives errors that lack a place this one. Errors in data files keep theirs, and gain the config's."""
    try:
        yield
    except InputError as error:
        if error.file == mapping.file:
            raise
        raise mapping.error(prefix + str(error), key) from None


def _explain(error: ValidationError, mapping: Mapping) -> InputError:
    problems = error.errors()
    key = str(problems[0]["loc"][0]) if problems[0]["loc"] else None
    if problems[0]["type"] == "missing":
        return mapping.error(f"`{key}` is missing. Add it.")
    # A union reports once for each of its members.
    texts = [problem["msg"] for problem in problems if problem["loc"][:1] == problems[0]["loc"][:1]]
    texts = [text.removeprefix("Value error, ").removeprefix("Input ").split(", unable to parse")[0] for text in texts]
    rule = ", or ".join(dict.fromkeys(text.replace("a valid integer", "a whole number") for text in texts))
    value = mapping.get(key or "")
    found = "empty" if value is None else f"'{value}'" if isinstance(value, str) else str(value)
    return mapping.error(f"`{key}` is {found[:80]}, but it {rule.replace('a valid ', 'a ')}." if key else rule, key)


def validated(model: type[Model], mapping: Mapping) -> Model:
    """From those keys of the mapping that the model has."""
    values = {}
    for key, field in model.model_fields.items():
        if key in mapping:
            value, choices = mapping[key], choices_of(field.annotation)
            spelled = isinstance(value, str) and any(map(str.isalpha, value)) and key != "metrics"
            values[key] = find(value, choices) or value if spelled else value
    try:
        with located(mapping, "metrics"):
            return model(**values)
    except ValidationError as error:
        raise _explain(error, mapping) from None


def entries(config: Mapping, key: str, example: str) -> list[Mapping]:
    """A list of names or mappings, or a single one, as mappings."""
    value = config.get(key)
    if not value:
        raise config.error(f"no {key}. Add some, as in `{key}: [{example}]`.", key)
    listed = zip(value, value.lines, strict=True) if isinstance(value, Items) else [(value, config.lines[key])]
    result = []
    for item, line in listed:
        entry = item if isinstance(item, Mapping) else Mapping(config.file, line)
        if isinstance(item, str):
            entry.put("name", item, line)
        if not isinstance(entry.get(written_key(entry, "name") or ""), str):
            raise entry.error(f"each of the {key} needs a name, as in `- {example}` or `- {{name: {example}}}`.")
        result.append(entry)
    return result


def is_label(text: object) -> bool:
    return isinstance(text, str) and bool(text.strip()) and text.isprintable() and len(text) <= limits.LABEL_LENGTH


def checked_label(label: object, entry: Mapping, key: str = "label") -> str:
    if not is_label(label):
        raise entry.error(f"`{key}` must be one line of 1 to {limits.LABEL_LENGTH} characters.", key)
    return str(label).strip()
