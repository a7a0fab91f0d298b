import textwrap

import click

from moea_cli.cli.options import choice, terminal_width


@click.command("list")
@click.argument("kind", required=False, type=choice("algorithms", "problems", "metrics", "configs"))
def command(kind: str | None) -> None:
    """List algorithms, problems, metrics and configs."""
    from moea_cli.cli.descriptions import LISTINGS

    for index, name in enumerate([kind] if kind else LISTINGS):
        if not kind:
            click.echo(f"\n{name.capitalize()}" if index else name.capitalize())
        entries, margin = LISTINGS[name](), "" if kind else "  "
        column = max(len(entry) for entry in entries if len(entry) < 24) + 2
        indent = margin + " " * column
        for entry, summary in entries.items():
            if len(entry) >= column:
                click.echo(
                    textwrap.fill(
                        entry, terminal_width(), initial_indent=margin, subsequent_indent=margin, break_on_hyphens=False
                    )
                )
            first = margin + entry.ljust(column) if len(entry) < column else indent
            click.echo(textwrap.fill(summary, terminal_width(), initial_indent=first, subsequent_indent=indent))
