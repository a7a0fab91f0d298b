from pathlib import Path

import click

from moea_cli import catalogue
from moea_cli.cli.options import PATH
from moea_cli.errors import InputError
from moea_cli.names import find, unknown
from moea_cli.notes import note


@click.command("init")
@click.argument("template", default="starter")
@click.option("--output", "-o", type=PATH, metavar="FILE", help="Default: TEMPLATE.yaml, here.")
def command(template: str, output: Path | None) -> None:
    """Write a commented config to start from."""
    from moea_cli.store.files import write_new

    configs = catalogue.configs()
    name = find(template.removesuffix(".yaml").removeprefix("papers/"), configs)
    if name is None:
        raise InputError(unknown("template", template, configs, "moea list configs"))
    path = output or Path(f"{name}.yaml")
    write_new(path, configs[name].read_text(encoding="utf-8"))
    click.echo(path)
    note(f"Next: moea run {path}")
