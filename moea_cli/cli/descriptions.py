"""What `moea list`, `moea show` and the reference page say, drawn from the definitions themselves."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from pydantic import BaseModel

from moea_cli import catalogue
from moea_cli.algorithms import registry as algorithms
from moea_cli.algorithms.base import Algorithm
from moea_cli.analysis.measures.hypervolume import DESCRIPTIONS
from moea_cli.analysis.measures.indicators import METRIC_INFO, VOLUMES
from moea_cli.analysis.options import metric_named
from moea_cli.components.parts import Part, Slot
from moea_cli.components.variation.operator import Operator
from moea_cli.errors import InputError
from moea_cli.names import find, unknown
from moea_cli.notes import counted
from moea_cli.problems import registry as problems
from moea_cli.problems.base import Family, Instance

_BOUNDS = {
    "minimum": ">=",
    "exclusiveMinimum": ">",
    "maximum": "<=",
    "exclusiveMaximum": "<",
    "ge": ">=",
    "gt": ">",
    "le": "<=",
}
_KINDS = {"integer": "a whole number", "number": "a number", "boolean": "true or false"}


@dataclass
class Parameter:
    name: str
    default: str
    meaning: str
    allowed: str = ""


@dataclass
class Description:
    lines: list[str]
    parameters: list[Parameter] = field(default_factory=list)


def _allowed(schema: dict[str, Any]) -> list[str]:
    if "anyOf" in schema:
        bounds = {key: value for key, value in schema.items() if key in _BOUNDS}
        return [text for part in schema["anyOf"] for text in _allowed(part | bounds)]
    if "enum" in schema or "const" in schema:
        return list(schema.get("enum") or [schema["const"]])
    bounds = {_BOUNDS[key]: value for key, value in schema.items() if key in _BOUNDS}
    limits = " and ".join(f"{sign} {bounds[sign]:,}" for sign in (">=", ">", "<=", "<") if sign in bounds)
    return [f"{_KINDS[schema['type']]} {limits}".strip()] if schema.get("type") in _KINDS else []


def _shown(value: object) -> str:
    return (
        ""
        if value is None
        else str(value).lower()
        if isinstance(value, bool)
        else f"{value:g}"
        if isinstance(value, float)
        else str(value)
    )


def _parameters(model: type[BaseModel], defaults: dict[str, str]) -> list[Parameter]:
    schema = model.model_json_schema()["properties"]
    meanings = {name: " ".join(schema[name].get("description", "").split()) for name in defaults}
    return [
        Parameter(name, default, meanings[name], ", ".join(_allowed(schema[name])))
        for name, default in defaults.items()
    ]


@cache
def _samples() -> dict[str, Instance]:
    return {
        "numbers": problems.built_in("zdt1"),
        "bits": problems.built_in("Cu-2/R-9"),
        "tours": problems.built_in("c-9/o-2"),
    }


def algorithm_defaults(algorithm: type[Algorithm]) -> dict[str, str]:
    """For two objectives, by encoding where that matters."""
    fitting = {kind: one for kind, one in _samples().items() if one.encoding.kind in algorithm.encodings}
    resolved = {kind: dict(algorithm().resolve(problem)) for kind, problem in fitting.items()}
    defaults = {}
    for name in algorithm.parameter_names():
        values = {kind: _shown(parameters[name]) for kind, parameters in resolved.items()}
        same = len(set(values.values())) == 1
        defaults[name] = next(iter(values.values())) if same else ", ".join(f"{v} ({k})" for k, v in values.items())
    return defaults


def describe_algorithm(name: str) -> Description:
    algorithm = algorithms.find_algorithm(name)
    lines = [algorithm.__doc__ or "", f"Source: {algorithm.source}.", f"Variables: {', '.join(algorithm.encodings)}."]
    if algorithm.charging:
        lines.append(f"Evaluations: {algorithm.charging}")
    lines.append("Defaults are shown for two objectives; `moea run --dry-run` gives the population for yours.")
    parameters, slots = (
        _parameters(algorithm, algorithm_defaults(algorithm)),
        {s.key: s for s in algorithm.part_slots()},
    )
    for parameter in (parameter for parameter in parameters if parameter.name in slots):
        parameter.allowed = ", ".join([*slots[parameter.name].built_in, "or your own"])
    return Description(lines, parameters)


def part_slots() -> list[Slot[Part]]:
    return algorithms.find_algorithm("eag-moead").part_slots()


def _summary(slot: Slot[Part], name: str) -> str:
    return " ".join((slot.load(name).__doc__ or "").split())


def describe_part(name: str) -> Description:
    for slot in part_slots():
        if match := find(name, slot.built_in):
            part = slot.choose(match).part
            lines = [f"`{slot.key}: {match}`. {_summary(slot, match)}"]
            lines += [f"Variables: {', '.join(part.encodings)}."] if isinstance(part, Operator) else []
            own = part.own_parameters()
            parameters = _parameters(type(own), {key: _shown(value) for key, value in own})
            return Description(lines, [replace(one, name=f"{slot.key}.{one.name}") for one in parameters])
    raise InputError(f"unknown part '{name}'.")


def describe_family(family: Family) -> Description:
    defaults = {name: _shown(info.default) for name, info in family.options.model_fields.items()}
    lines = [f"{', '.join(family.names)}: {family.summary}", f"Source: {family.source}."]
    return Description(lines, _parameters(family.options, defaults))


def _describe_problem(name: str) -> Description:
    if suite := problems.find_suite(name):
        description = describe_family(suite)
        description.lines.insert(0, f"In a config, {name} stands for these {len(suite.names)} problems.")
        return description
    form = find(name, problems.NAMES)
    family = next((one for one in problems.FAMILIES if form in one.names), None) or problems.find_family(name)
    description = describe_family(family)
    if not (form and family.pattern):
        problem = problems.built_in(name)
        size = f"{problem.encoding.size} {problem.encoding.kind} variables, objectives {', '.join(problem.objectives)}"
        if problem.constraints:
            size += f", {counted(problem.constraints, 'constraint')}"
        if problem.front_kind == "best-known":
            size += "; best-known front"
        description.lines.insert(0, f"{name}: {size}; checksum {problem.checksum[:16]}.")
    return description


def _describe_metric(name: str) -> Description:
    metric = metric_named(name)
    info, conventions = METRIC_INFO[metric], DESCRIPTIONS if metric in VOLUMES else {}
    lines = [f"{info.title} is {info.definition}; {'higher' if info.higher_is_better else 'lower'} is better."]
    if conventions:
        lines.append("Its conventions, for `hv:` in a config or --hv:")
    return Description(
        lines, [Parameter(key, "", f"{text[0].upper()}{text[1:]}.") for key, text in conventions.items()]
    )


def describe(name: str) -> Description:
    for attempt in (describe_algorithm, _describe_metric, describe_part, _describe_problem):
        try:
            return attempt(name)
        except InputError as error:
            if not error.message.startswith("unknown"):
                raise
    known = [*algorithms.NAMES, *problems.NAMES, *problems.SUITES, *METRIC_INFO, *catalogue.configs()]
    known += [name for slot in part_slots() for name in slot.built_in]
    raise InputError(unknown("name", name, known, "moea list"))


def _first_sentence(text: str) -> str:
    comment = " ".join(line[2:] for line in text.splitlines()[:2] if line.startswith("# "))
    return comment.split(". ")[0].removesuffix(".") + "."


def _listed_problems() -> dict[str, str]:
    """A suite's members follow its summary on a line of their own."""
    generated = {" ".join(family.names): family.summary for family in problems.FAMILIES if family.pattern}
    return generated | {name: f"{suite.summary}\n{' '.join(suite.names)}" for name, suite in problems.SUITES.items()}


HEADINGS = {"algorithms": {names[0]: purpose for purpose, names in algorithms.PURPOSES.items()}}
LISTINGS: dict[str, Callable[[], dict[str, str]]] = {
    "algorithms": lambda: {name: algorithms.find_algorithm(name).__doc__ or "" for name in algorithms.NAMES},
    "problems": _listed_problems,
    "parts": lambda: {name: f"{s.key.capitalize()}. {_summary(s, name)}" for s in part_slots() for name in s.built_in},
    "metrics": lambda: {name: f"{info.title}: {info.definition}." for name, info in METRIC_INFO.items()},
    "configs": lambda: {
        name: _first_sentence(path.read_text(encoding="utf-8")) for name, path in catalogue.configs().items()
    },
}
