"""A config, checked in full and resolved into the runs that it asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field

from moea_cli import limits
from moea_cli.algorithms.base import Algorithm
from moea_cli.analysis.options import AnalysisOptions
from moea_cli.config.algorithm_entries import Column, read_columns
from moea_cli.config.earlier_defaults import KeptDefault, is_built_in_parameter, left_to_edition
from moea_cli.config.initial_solutions import check_budget
from moea_cli.config.instance_entries import Evaluations, PlannedInstance, Seconds, read_instances
from moea_cli.config.validation import checked_label, entries, located, validated, with_known_keys, written_key
from moea_cli.digest import digest
from moea_cli.editions import EDITION, FIRST_EDITION, defaults_of
from moea_cli.errors import InputError
from moea_cli.formats.yaml_file import Mapping, read_yaml
from moea_cli.names import find, unknown
from moea_cli.revisions import current_revisions
from moea_cli.settings import Settings, Whole
from moea_cli.store.experiment import stored_edition
from moea_cli.store.folder_names import slug
from moea_cli.store.manifest import Cell

# Runs that differ only in these share their seeds, so they can be compared in pairs.
_PAIRED = ("normalise", "result", "result_size")


def seed_from(*parts: object) -> int:
    """Below 2^53, so that it survives any JSON reader."""
    return int(digest(*parts)[:13], 16)


class ExperimentSettings(Settings):
    runs: Annotated[Whole, Field(ge=1, le=limits.PLANNED_RUNS)] = 30
    seed: Annotated[Whole, Field(ge=0, lt=2**64)] = 1
    fes: Evaluations | None = None
    seconds: Seconds | None = None
    snapshots: Annotated[Whole, Field(ge=5, le=1000, multiple_of=5)] = 20
    time_limit: Seconds | None = None


KEYS = ("name", "algorithms", "instances", "analysis", *ExperimentSettings.model_fields)


@dataclass
class PlannedCell:
    instance: PlannedInstance
    column: Column
    algorithm: Algorithm
    settings: ExperimentSettings
    kept_defaults: list[KeptDefault] = field(default_factory=list)

    @cached_property
    def parameters(self) -> dict[str, object]:
        return self.algorithm.parameters(self.instance.problem)

    @cached_property
    def inputs(self) -> dict[str, Any]:
        """All that decides what a run stores, apart from its number and revisions."""
        method, settings = self.column.method, self.settings
        return {
            "instance data": self.instance.problem.checksum,
            "algorithm": method.code.attribute if method.code else method.name,
            "algorithm code": method.code and method.code.checksum,
            "parameters": self.algorithm.fingerprinted(self.instance.problem),
            "fes": settings.fes,
            "seconds": settings.seconds,
            "seed": settings.seed,
            "snapshots": settings.snapshots,
            **self.instance.inputs,
        }

    @cached_property
    def cell(self) -> Cell:
        return Cell(
            self.instance.label,
            self.column.label,
            self.settings.runs,
            setup=digest(self.inputs),
            name=self.column.method.name,
            parameters=self.parameters,
            fes=self.settings.fes,
            seconds=self.settings.seconds,
            charging=self.algorithm.charging,
            problem=str(self.instance.problem.identity()[0]),
            problem_checksum=self.instance.problem.checksum,
        )

    @property
    def revisions(self) -> dict[str, int]:
        method = self.column.method
        return current_revisions(None if method.code else method.name, self.cell.problem)

    @cached_property
    def _stream(self) -> tuple[object, ...]:
        """Labels are no part of it, nor the first edition's defaults: a new parameter or default moves no seed."""
        problem = self.instance.problem
        bare = type(self.algorithm).model_construct(population=self.algorithm.population)
        bare = bare.model_copy(update=left_to_edition(bare, self.column.method, FIRST_EDITION))
        usual = bare.filled(bare.defaults(problem), self.algorithm.size).fingerprinted(problem)

        paired = [name for name in _PAIRED if is_built_in_parameter(self.algorithm, name)]
        given = self.inputs["parameters"]
        changed = {key: value for key, value in given.items() if usual.get(key) != value and key not in paired}
        return self.settings.seed, problem.checksum, self.inputs["algorithm"], self.algorithm.size, changed

    def seed(self, run: int) -> int:
        return seed_from(*self._stream, run)

    @property
    def effort(self) -> float:
        """A rough guess at one run's seconds, to start long runs first and to tell the time left."""
        problem, settings = self.instance.problem, self.settings
        microseconds = 0.3 * len(problem.objectives) + problem.encoding.words / 200
        return min((settings.fes or 1e18) * microseconds / 1e6, settings.seconds or 1e18) + 0.003


@dataclass
class Plan:
    file: Path
    name: str
    settings: ExperimentSettings
    analysis: AnalysisOptions
    instances: list[PlannedInstance]
    columns: list[Column]
    cells: list[PlannedCell]
    edition: int = EDITION
    kept_defaults: list[KeptDefault] = field(default_factory=list)


def _refuse_repeats(labelled: Sequence[PlannedInstance | Column]) -> None:
    lines: dict[str, int] = {}
    for item in labelled:
        if item.label in lines:
            message = f"'{item.label}' is already used on line {lines[item.label]}. Give each its own `label`."
            raise item.entry.error(message)
        lines[item.label] = item.entry.line


def _analysis(config: Mapping, instances: list[PlannedInstance], labels: list[str]) -> AnalysisOptions:
    written = config.get("analysis") or Mapping(config.file, config.line)
    if not isinstance(written, Mapping):
        raise config.error("`analysis` must be a mapping, as in {metrics: [hv, igd]}.", "analysis")
    written = with_known_keys(written, AnalysisOptions.model_fields)
    options = validated(AnalysisOptions, written)
    baseline = find(options.baseline or labels[0], labels)
    if baseline is None:
        raise written.error(unknown("baseline", options.baseline or "", labels), "baseline")
    for instance in instances:
        point, count = instance.settings.hv or options.hv, len(instance.problem.objectives)
        if isinstance(point, list) and len(point) != count:
            place = instance.entry if instance.settings.hv else written
            raise place.error(f"`hv` has {len(point)} values, but {instance.label} has {count} objectives.", "hv")
    return options.model_copy(update={"baseline": baseline})


def _analysis_of_edition(options: AnalysisOptions, edition: int) -> tuple[AnalysisOptions, list[KeptDefault]]:
    earlier = {
        key: value for key, value in defaults_of(edition, "analysis").items() if key not in options.model_fields_set
    }
    kept = [KeptDefault("analysis", key, value, getattr(options, key)) for key, value in earlier.items()]
    return options.model_copy(update=earlier), kept


def plan_cell(instance: PlannedInstance, column: Column, settings: ExperimentSettings, edition: int) -> PlannedCell:
    algorithm = column.algorithm(instance.label)
    if algorithm.population is None:
        algorithm = algorithm.model_copy(update={"population": instance.settings.population})
    problem, earlier = instance.problem, left_to_edition(algorithm, column.method, edition)
    with located(column.entry, prefix=f"{column.label} cannot run on {instance.label}: "):
        resolved = algorithm.model_copy(update=earlier).resolve(problem)
        check_budget(settings.fes, resolved.size, instance.initial)
        if resolved.size * problem.encoding.words > limits.POPULATION_WORDS:
            raise InputError(
                f"a population of {resolved.size:,} with {problem.encoding.size:,} variables takes too much memory. "
                f"Lower `population` to {limits.POPULATION_WORDS // problem.encoding.words:,}, or use fewer variables."
            )

    today = algorithm.filled(algorithm.defaults(problem), resolved.size).parameters(problem) if earlier else {}
    kept = [
        KeptDefault("parameter", name, value, today[name], f"{column.label} on {instance.label}")
        for name, value in earlier.items()
        if today.get(name, value) != value
    ]
    return PlannedCell(instance, column, resolved, settings, kept)


def _budgeted(settings: ExperimentSettings, instance: PlannedInstance, fes: int | None) -> ExperimentSettings:
    own = instance.settings
    budget = {"fes": fes or own.fes or settings.fes, "seconds": own.seconds or settings.seconds}
    if not any(budget.values()):
        raise instance.entry.error(f"{instance.label} has no budget. Add `fes: 100000` or `seconds: 10`.")
    return settings.model_copy(update=budget)


def read_plan(path: Path, runs: int | None = None, fes: int | None = None, out: Path | None = None) -> Plan:
    """`runs` and `fes` override the config's, also its instances' own budgets.

    If `out` already holds the experiment, the plan has the defaults that it began with.
    """
    written = read_yaml(path)
    if key := written_key(written, "trials") or written_key(written, "test_instances"):
        raise written.error(f"`{key}` is for tuning. Use `moea tune {path}`.", key)
    return plan_from(with_known_keys(written, KEYS), runs, fes, out)


def plan_from(config: Mapping, runs: int | None = None, fes: int | None = None, out: Path | None = None) -> Plan:
    path = config.file
    settings = validated(ExperimentSettings, config)
    settings = settings.model_copy(update={"runs": runs or settings.runs, "fes": fes or settings.fes})
    name = checked_label(config.get("name", path.stem), config, "name")
    columns = [column for entry in entries(config, "algorithms", "nsga2") for column in read_columns(entry)]
    _refuse_repeats(columns)
    instances = [one for entry in entries(config, "instances", "zdt1") for one in read_instances(entry)]
    _refuse_repeats(instances)
    if (count := len(columns) * len(instances) * settings.runs) > limits.PLANNED_RUNS:
        message = f"that makes {count:,} runs; the limit is {limits.PLANNED_RUNS:,}. Split the experiment."
        raise config.error(message, "runs")
    labels = [instance.label for instance in instances]
    for column in columns:
        for label in column.per_instance.keys() - set(labels):
            raise column.per_instance.error(unknown("instance", label, labels), label)

    edition = EDITION if out is None else stored_edition(out / slug(name))
    analysis, kept = _analysis_of_edition(_analysis(config, instances, [column.label for column in columns]), edition)
    cells = [plan_cell(one, column, _budgeted(settings, one, fes), edition) for one in instances for column in columns]
    kept += [default for cell in cells for default in cell.kept_defaults]
    return Plan(path, name, settings, analysis, instances, columns, cells, edition, kept)
