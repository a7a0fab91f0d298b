"""Generated instances as files that give the same problem when read back."""

import yaml

from moea_cli.errors import InputError
from moea_cli.formats.delimited import csv_text
from moea_cli.formats.fronts import front_text
from moea_cli.formats.tsplib import tsplib_text
from moea_cli.problems.registry import built_in, find_family
from moea_cli.problems.release import GeneratedRelease
from moea_cli.problems.tours import GeneratedTours
from moea_cli.store.folder_names import slug


def instance_files(name: str, seed: int) -> dict[str, str]:
    """Contents by file name."""
    problem, stem = built_in(name, **{"seed": seed} if find_family(name).pattern else {}), slug(name)
    entry: dict[str, object] = {"name": name}
    if isinstance(problem, GeneratedTours) and not problem.steps:
        parts = {f"{stem}-{objective}": problem.costs[:, :, m] for m, objective in enumerate(problem.objectives)}
        files = {f"{part}.tsp": tsplib_text(part, matrix) for part, matrix in parts.items()}
        entry["tsplib"] = list(files)
    elif isinstance(problem, GeneratedRelease):
        size, costs = problem.encoding.size, problem.costs.tolist()
        rows = [[item, costs[k], *problem.scores(k, size).tolist()] for k, item in enumerate(problem.item_names)]
        header = ["name", "cost", *(f"customer {u}" for u in range(1, len(rows[0]) - 1))]
        files, entry["requirements"] = {f"{stem}.csv": csv_text([header, *rows])}, f"{stem}.csv"
        if (front := problem.front()) is not None:
            files[f"{stem}-front.csv"] = front_text(problem.objectives, front)
    else:
        raise InputError(f"{name} is defined by formulas, not by data alone. Export c-N/o-M or Cu-U/R-N.")
    # Files are normalised by default and generated instances are not, which would make them other runs.
    algorithms = [{"name": name, "normalise": False} for name in ("eag-moead", "nsga2")]
    config = {"runs": 10, "fes": 100_000, "algorithms": algorithms, "instances": [entry]}
    return files | {f"{stem}.yaml": yaml.safe_dump(config, sort_keys=False, default_flow_style=None)}
