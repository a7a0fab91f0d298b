"""Which far points a well-spread subset keeps."""

import numpy as np
import pytest

from moea_cli.components.selection.spread import well_spread


def line_with(*far, objectives=2):
    """300 points from (0.6, 1) to (1, 0), and then the far ones. Further objectives are constant."""
    share = np.linspace(0, 1, 300)
    points = np.vstack([np.column_stack([0.6 + 0.4 * share, 1 - share]), *far])
    return np.pad(points, ((0, 0), (0, objectives - 2)))


@pytest.mark.parametrize("objectives", [2, 4])
@pytest.mark.parametrize("units", [(1, 1), (1e-9, 1e9)])
def test_a_part_of_the_front_that_is_orders_of_magnitude_away_is_kept(objectives, units):
    points = line_with([0.4, 1e3], [0.2, 1e5], [0.0, 2e6], objectives=objectives)
    points[:, :2] *= units
    chosen = well_spread(points, 20).tolist()
    assert {299, 300, 301, 302} <= set(chosen) and len(set(chosen)) == 20


def test_a_far_point_that_gains_next_to_nothing_is_left_out():
    assert well_spread(line_with([0.5999, 1e6]), 20).max() == 299


def test_a_long_tail_leaves_the_bulk_of_the_front_evenly_spread():
    chosen = np.sort(well_spread(line_with([0.5999, 1e3], [0.5998, 1e6]), 20))
    assert np.diff(chosen[chosen < 300]).max() < 2 * 300 / 17
