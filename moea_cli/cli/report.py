from pathlib import Path
from typing import Any

import click

from moea_cli.cli import options


@click.command("report")
@click.argument("folder", metavar="DIR", type=options.PATH)
@click.option(
    "--metric", "metrics", multiple=True, callback=options.metrics, metavar="M[,M]", help="Default: the config's."
)
@options.analysis
def command(folder: Path, metrics: list[str], **analysis: Any) -> None:
    """Write one self-contained report.html per experiment."""
    from moea_cli.analysis.report import report_html
    from moea_cli.analysis.study import open_studies
    from moea_cli.store.files import write_atomically

    for study in open_studies(folder, metrics=metrics or None, **analysis):
        write_atomically(study.experiment.folder / "report.html", report_html(study))
        click.echo(study.experiment.folder / "report.html")
