"""The `moea` command. Its modules import the heavy libraries only inside their commands, so help is quick."""

import gc
import logging
import signal
import sys

import click

from moea_cli.cli import export, import_, init, list_, plot, report, run, show, solutions, status, table, tune
from moea_cli.errors import InputError
from moea_cli.notes import logger
from moea_cli.version import __version__


class _Notes(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if "tqdm" in sys.modules:
            sys.modules["tqdm"].tqdm.write(record.getMessage(), file=sys.stderr)
        else:
            click.echo(record.getMessage(), err=True)


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        logger.handlers, logger.propagate = [_Notes()], False
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            if ctx.invoked_subcommand in ("run", "tune"):
                click.echo("Finished runs are stored; the same command does the rest.", err=True)
            ctx.exit(130)
        except OSError as error:
            if error.filename is None:
                raise
            click.echo(f"Error: {error.filename}: {error.strerror}. Check the path and its permissions.", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="moea")
def cli() -> None:
    """Run and compare multi-objective evolutionary algorithms.

    Start with `moea init`, then `moea run starter.yaml`.
    """


for module in (run, tune, table, plot, report, status, solutions, list_, show, init, export, import_):
    cli.add_command(module.command)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        # For a file or a pipe, Windows would choose a code page that lacks Δ and many users' labels.
        stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")  # type: ignore[union-attr]
    try:
        cli(prog_name="moea")
    finally:
        # Python would otherwise go through all of Numba's objects several times as it exits.
        gc.freeze()
