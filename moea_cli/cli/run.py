import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from moea_cli import limits
from moea_cli.cli.options import PATH, all_of, choice, terminal_width
from moea_cli.execution.launch import one_worker_ready
from moea_cli.notes import counted, note

if TYPE_CHECKING:
    from moea_cli.execution.agenda import Agenda
    from moea_cli.execution.run_experiment import RunOptions


def _budget(_: click.Context, __: click.Parameter, text: str | None) -> int | None:
    from pydantic import TypeAdapter, ValidationError

    from moea_cli.config.instance_entries import Evaluations

    try:
        return None if text is None else TypeAdapter(Evaluations).validate_python(text)
    except ValidationError:
        raise click.BadParameter(f"'{text}' is not a budget. Write it like 400000 or 4e5.") from None


def _shard(_: click.Context, __: click.Parameter, text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise click.BadParameter(f"'{text}' is not a share. Write it like 3/16, counting from 1.")
    return int(match[1]), int(match[2])


@contextmanager
def _collector_paused() -> Iterator[None]:
    """For imports, which make many objects and little garbage."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _preview(agenda: "Agenda") -> str:
    from moea_cli.analysis.tables.as_text import as_text
    from moea_cli.analysis.tables.grid import Entry, Grid
    from moea_cli.execution.run_experiment import remarks, summary

    header = ["instance", "algorithm", "population", "budget", "runs to do"]
    grid = Grid(f"{agenda.plan.name}, into {agenda.experiment.folder}", header, 2)
    for planned, left in zip(agenda.plan.cells, agenda.left, strict=True):
        cell = planned.cell
        budgets = [f"{cell.fes:,}" if cell.fes else "", f"{cell.seconds:g} s" if cell.seconds else ""]
        budget = " or ".join(filter(None, budgets))
        texts = cell.instance, cell.algorithm, planned.algorithm.size, budget, len(left)
        grid.rows.append([Entry(str(text)) for text in texts])
    grid.legend, grid.warnings = [summary(agenda)], remarks(agenda.plan)
    return as_text(grid, terminal_width())


where_to_run = all_of(
    click.option("--out", type=PATH, default="results", show_default=True, help="Where experiments' folders go."),
    click.option("--jobs", "-j", type=click.IntRange(1, 4096), help="Worker processes. Default: all cores."),
    click.option(
        "--backend", type=choice("local", "dask"), help="Dask starts a local cluster unless --scheduler is given."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="A running Dask scheduler."),
    click.option("--debug", is_flag=True, help="Do the runs in this process, for breakpoints and tracebacks."),
)


def chosen_backend(backend: str | None, scheduler: str | None) -> str:
    if scheduler and backend == "local":
        raise click.UsageError("--scheduler goes with --backend dask.")
    return backend or ("dask" if scheduler else "local")


def run_and_print(agenda: "Agenda", options: "RunOptions") -> int:
    """Returns the number of runs that failed."""
    from moea_cli.execution.run_experiment import run_experiment

    experiment, failures = run_experiment(agenda.plan, options)
    if options.shard.count > 1:
        note(f"This share is done. When all are, `moea run {agenda.plan.file}` writes the tables.")
    else:
        from moea_cli.analysis.tables.as_text import as_text
        from moea_cli.analysis.tables.standard_tables import write_tables
        from moea_cli.cli.closing import closing_options

        click.echo(as_text(write_tables(experiment), terminal_width()), nl=False)
        note(f"Runs and tables are in {experiment.folder}.")
        click.echo(closing_options(experiment, terminal_width()), nl=False)
    if failures:
        note(f"{counted(failures, 'run')} failed. `moea status {experiment.folder}` gives the causes.")
    return failures


@click.command("run")
@click.argument("configs", nargs=-1, required=True, type=PATH)
@click.option("--runs", type=click.IntRange(1, limits.PLANNED_RUNS), help="Overrides the config's runs.")
@click.option("--fes", callback=_budget, metavar="N", help="Overrides every evaluation budget.")
@click.option("--dry-run", is_flag=True, help="Check the configs and show the plan; write nothing.")
@click.option(
    "--overwrite",
    is_flag=True,
    help="Redo stored runs whose settings differ from the config's, or that an older revision made.",
)
@click.option("--shard", default="1/1", callback=_shard, metavar="K/N", help="Do only the K-th of N fixed shares.")
@where_to_run
def command(configs: tuple[Path, ...], dry_run: bool, shard: tuple[int, int], backend: str | None, **rest: Any) -> None:
    """Run what is missing, then write and print the tables."""
    backend, failed = chosen_backend(backend, rest["scheduler"]), 0
    with nullcontext() if dry_run or rest["debug"] or backend == "dask" else one_worker_ready():
        with _collector_paused():
            from moea_cli.execution.agenda import Shard
            from moea_cli.execution.run_experiment import RunOptions, check_configs

        options = RunOptions(shard=Shard(*shard), backend=backend, **rest)
        for index, agenda in enumerate(check_configs(configs, options)):
            if index:
                click.echo()
            if dry_run:
                click.echo(_preview(agenda), nl=False)
                continue
            failed += run_and_print(agenda, options)
    raise SystemExit(1 if failed else 0)
