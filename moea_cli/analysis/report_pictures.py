"""The report's pictures: each instance's are measured and drawn in a process of their own, if that pays."""

import base64
import gc
import io
from collections.abc import Collection, Sequence
from typing import NamedTuple

import joblib
from PIL import Image

from moea_cli.analysis.figures.gallery import instance_figures
from moea_cli.analysis.figures.raster import pixels
from moea_cli.analysis.figures.style import Picture, View
from moea_cli.analysis.measures.scores import Reading
from moea_cli.analysis.study import Study
from moea_cli.progress_bar import progress_bar
from moea_cli.store.experiment import CellContents

_DPI = 130
# Starting a process takes as long as this many instances.
_INSTANCES_PER_PROCESS = 2


class Embedded(NamedTuple):
    caption: str
    # A PNG in Base64, and its width in CSS pixels.
    data: str
    width: int


class _Drawn(NamedTuple):
    pictures: list[Embedded]
    contents: dict[str, CellContents]


def embedded(picture: Picture) -> Embedded:
    """With a palette, a figure takes a third of the bytes and looks the same."""
    image = pixels(picture.figure, _DPI).quantize(256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    # That method averages the background with the palest shades.
    palette, background = image.getpalette() or [], 3 * image.crop((0, 0, 1, 1)).tobytes()[0]
    palette[background : background + 3] = 255, 255, 255
    image.putpalette(palette)

    content = io.BytesIO()
    image.save(content, "png")
    return Embedded(picture.caption, base64.b64encode(content.getvalue()).decode(), round(image.width * 96 / _DPI))


def _draw(study: Study, reading: Reading, kinds: Collection[str], in_worker: bool) -> _Drawn:
    """For a study of one instance. It also fills the cache for the tables."""
    (results,) = study.instances
    if in_worker:
        results.threads = 1
        # Figures set off many collections, which would each walk all that the libraries have loaded.
        if not gc.get_freeze_count():
            gc.freeze()
    for metric in study.options.metrics:
        results.scores(Reading(metric), study.algorithms)
    return _Drawn(list(map(embedded, instance_figures(View(study, reading), results, kinds))), results.contents)


def galleries(study: Study, reading: Reading, kinds: Sequence[str]) -> dict[str, list[Embedded]]:
    """By instance. Processes, since drawing holds the interpreter's lock."""
    processes = max(1, min(joblib.cpu_count(), len(study.instances) // _INSTANCES_PER_PROCESS))
    tasks = (joblib.delayed(_draw)(study.only(results), reading, kinds, processes > 1) for results in study.instances)
    drawn = joblib.Parallel(processes, return_as="generator", batch_size=1)(tasks)

    pictures = {}
    with progress_bar(len(study.instances), f"Report of {study.name}", hidden=False) as bar:
        for one, results in zip(drawn, study.instances, strict=True):
            results.contents, pictures[results.info.label] = one.contents, one.pictures
            bar.update()
    return pictures
