import textwrap

import click

from moea_cli import catalogue
from moea_cli.cli.options import terminal_width
from moea_cli.names import find


@click.command("show")
@click.argument("name")
def command(name: str) -> None:
    """Show something's parameters, defaults and source."""
    if config := find(name, catalogue.configs()):
        click.echo(catalogue.configs()[config].read_text(encoding="utf-8"), nl=False)
        return
    from moea_cli.cli.descriptions import describe

    description, width = describe(name), terminal_width()
    click.echo("\n".join(textwrap.fill(line, width) for line in description.lines))
    for parameter in description.parameters:
        click.echo()
        heading = f"{parameter.name}: {parameter.default}" if parameter.default else parameter.name
        click.echo(textwrap.fill(heading, width, initial_indent="  ", subsequent_indent="    "))
        text = f"{parameter.meaning} Takes {parameter.allowed}." if parameter.allowed else parameter.meaning
        click.echo(textwrap.fill(text, width, initial_indent="      ", subsequent_indent="      "))
