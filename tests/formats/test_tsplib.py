import numpy as np
import pytest
from support import source

from moea_cli.errors import InputError
from moea_cli.formats.text import Source
from moea_cli.formats.tsplib import read_tsplib
from moea_cli.problems.tours import GivenTours

OPTIMA = {
    "att48": 10628,
    "bayg29": 1610,
    "berlin52": 7542,
    "eil51": 426,
    "fri26": 937,
    "gr24": 1272,
    "pr76": 108159,
    "pr1002": 259045,
    "rd100": 7910,
    "ulysses16": 6859,
    "ulysses22": 7013,
    "kroA100": 21282,
    "kroC100": 20749,
}


@pytest.mark.parametrize(("name", "length"), OPTIMA.items())
def test_optimal_tours_have_their_published_lengths(public_data, name, length):
    (path,) = public_data.rglob(f"{name}.tsp")
    words = path.with_suffix(".opt.tour").read_text().split("TOUR_SECTION")[1].split()
    matrix = read_tsplib(Source(path))
    tour = [int(word) - 1 for word in words[: len(matrix)]]
    assert GivenTours([matrix, matrix]).evaluate(tour)[0].tolist() == [[length, length]]


def test_every_public_file_loads_or_names_what_is_unsupported(public_data):
    for path in (public_data / "tsplib_formats").glob("*tsp"):
        if path.name == "linhp318.tsp":
            with pytest.raises(InputError, match="fixed edges"):
                read_tsplib(Source(path))
        else:
            matrix = read_tsplib(Source(path))
            assert path.stem.endswith(str(len(matrix))) and (matrix == matrix.T).all() == (path.suffix == ".tsp")


@pytest.mark.parametrize(
    ("kind", "second", "distance"),
    [
        ("EUC_2D", "2.5 0", 3),
        ("EUC_3D", "2 3 6", 7),
        ("CEIL_2D", "1 1", 2),
        ("MAN_2D", "1.3 -1.3", 3),
        ("MAN_3D", "1 2 3", 6),
        ("MAX_2D", "1 -4.4", 4),
        ("MAX_3D", "1 2 3", 3),
        ("ATT", "30 40", 16),
        # 1.30 is a degree and a half: 166.98 km, plus 1, rounded down.
        ("GEO", "1.30 0", 167),
        ("XRAY1", "359 0.5 0.25", 100),
        ("XRAY2", "1 3 1", 200),
    ],
)
def test_edge_weight_types_by_hand(tmp_path, kind, second, distance):
    origin = " 0" * len(second.split())
    text = f"DIMENSION : 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1{origin}\n2 {second}\n"
    assert read_tsplib(source(tmp_path, text))[0, 1] == distance


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_layouts(tmp_path, layout, weights):
    text = f"DIMENSION:4\nEDGE_WEIGHT_TYPE:EXPLICIT\nEDGE_WEIGHT_FORMAT:{layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF"
    np.testing.assert_array_equal(
        read_tsplib(source(tmp_path, text)), [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("DIMENSION: 3", "DIMENSION: 4", "line 7: DIMENSION is 4, but 3"),
        ("DIMENSION: 3", "DIMENSION: 99999999", "line 2: DIMENSION must"),
        ("2 3 4", "2 3 x", "line 6: expected a number"),
        ("2 3 4", "1 3 4", "line 6: city 1 is listed twice"),
        ("EUC_2D", "SPECIAL", "line 3: edge weight type"),
        ("TYPE: TSP", "TYPE: CVRP", "line 1: TYPE CVRP"),
    ],
)
def test_faults_are_located(tmp_path, old, new, message):
    text = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n"
    with pytest.raises(InputError, match=message):
        read_tsplib(source(tmp_path, text.replace(old, new)))
