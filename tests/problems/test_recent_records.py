"""The table of recent evaluations against a dict, and the quick way to a record against the careful one."""

import numpy as np
import pytest

from moea_cli import Integer, Problem, Real
from moea_cli.errors import RunError
from moea_cli.problems import recent_records
from moea_cli.problems.calling import Caller
from moea_cli.problems.compiled_objective import Relay


@pytest.mark.parametrize("capacity", [1, 2, 5, 64])
def test_the_table_is_a_dict_that_starts_again_when_it_is_full(monkeypatch, capacity):
    monkeypatch.setattr(recent_records, "MOST_BYTES", capacity * 8 * (2 + 3 + 2))
    table, expected, random = Relay(2, np.ones(2), 24, 2).recent, {}, np.random.default_rng(capacity)
    for _ in range(2000):
        key, record = random.choice([0, 1, 2, 3, 5, 8, 13, 2**62, -1], 2).tobytes(), random.random(3).tobytes()
        assert table.get(key) == expected.get(key)
        if len(expected) == capacity:
            expected.clear()
        table.put(key, record + b"a mark")
        expected[key] = record


def outcome(call):
    try:
        return call()
    except RunError as error:
        return str(error)


ROWS = [(1, 2.5), [1.0, True], np.array([1.0, 2]), np.float32([0.1, 2]), (np.nan, 1), (np.inf, -np.inf), (1e308, 1e308)]
WRONG = [(1,), (1, 2, 3), None, 1.0, "12", {1, 2}, {1: 2, 3: 4}, ("a", 1), np.ones((2, 2)), [[1, 2], [3, 4]]]
LIMITS = [[0.1, 0.2], (-1, 1e200), np.array([np.nan, 1]), [-np.inf, 0], [1.0], [1, 2, 3], 0.5]


@pytest.mark.parametrize("variables", [Real(0, 1, 2), Integer(0, 3, 2)])
@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize("constraints", [0, 2])
def test_the_quick_call_gives_the_record_or_the_error_of_the_checked_one(variables, batch, constraints):
    rows = [*ROWS, *WRONG, *([row] for row in ROWS), np.array([[1.0, 2]])]
    limits = [*LIMITS, *([row] for row in LIMITS)]
    genes, given = variables.genes([1, 0]), []
    for result in [*rows, *((row, limit) for row in rows for limit in limits if constraints)]:

        def function(x, result=result):
            given.append((x.dtype, x.tolist()))
            return result

        caller = Caller(Problem(function, variables, 2, constraints=constraints, batch=batch), tolerant=True)
        answer = memoryview(bytearray(b"\xff" * caller.size))
        assert (outcome(caller.between(genes, answer)) or bytes(answer)) == outcome(
            lambda c=caller: c.one(genes.tobytes())
        )
        assert given[-1] == given[-2]
