"""The table of recent evaluations against a dict, and the quick way to a record against the careful one."""

import sys
from collections import namedtuple

import numpy as np
import pytest
from support import custom, solve

from moea_cli import Integer, Problem, Real
from moea_cli.errors import RunError
from moea_cli.problems import recent_records
from moea_cli.problems.base import Evaluator
from moea_cli.problems.calling import Caller
from moea_cli.problems.compiled_objective import Relay
from moea_cli.problems.user_evaluator import UserEvaluator


@pytest.mark.parametrize("capacity", [1, 2, 5, 64])
def test_the_table_is_a_dict_that_starts_again_when_it_is_full(monkeypatch, capacity):
    monkeypatch.setattr(recent_records, "MOST_BYTES", capacity * 8 * (2 + 3 + 2))
    table, expected, random = Relay(Problem(sum, Real(0, 1, 2), 2), 2, 1.0).recent, {}, np.random.default_rng(capacity)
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


def relayed(caller, genes):
    """The record that a kernel gets by the lean way."""
    evaluator = UserEvaluator(caller, noisy=False)
    evaluator._go_lean(True)
    Evaluator.evaluate(evaluator, genes, np.zeros((1, 2)), np.zeros(1))
    evaluator.check()
    return bytes(evaluator._relay.answer)


ROWS = [(1, 2.5), [1.0, True], np.array([1.0, 2]), np.float32([0.1, 2]), (np.nan, 1), (np.inf, -np.inf), (1e308, 1e308)]
WRONG = [
    np.ma.array([1.0, 2], mask=[0, 1]),
    np.ones((2, 1)),
    np.array(1.0),
    (10**400, 1),
    (1j, 2),
    (1,),
    (1, 2, 3),
    None,
    1.0,
    "12",
    {1, 2},
    {1: 2, 3: 4},
    ("a", 1),
    np.ones((2, 2)),
    [[1, 2], [3, 4]],
]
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
        assert outcome(lambda c=caller: relayed(c, genes)) == outcome(lambda c=caller: c.one(genes.tobytes())[: c.size])
        assert given[-1] == given[-2]


@pytest.mark.parametrize("batch", [False, True])
def test_a_plain_result_needs_no_review_and_no_reference_is_kept(batch, monkeypatch):
    monkeypatch.setattr("moea_cli.problems.compiled_objective.perf_counter", lambda: 0.0)
    monkeypatch.setattr(UserEvaluator, "_review", None)
    number, given = float("-1"), []
    row = namedtuple("Row", "a b")(number, np.float32(2))
    result = ([row], np.array([[3, -4]])) if batch else (row, np.array([3, -4]))
    problem = Problem(lambda x: given.append(x) or result, Real(0, 1, 2), 2, constraints=2, batch=batch)

    before = list(map(sys.getrefcount, (number, row, result)))
    assert np.frombuffer(relayed(Caller(problem, False), np.zeros((1, 2), np.uint64))).tolist() == [-1, 2, 3, 3, -4]
    assert list(map(sys.getrefcount, (number, row, result))) == before
    assert sys.getrefcount(given.pop()) == sys.getrefcount([np.ones(1)].pop())


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_an_exception_in_a_quick_call_ends_the_run_with_no_further_call(error):
    calls = []

    def function(x):
        calls.append(x)
        if len(calls) == 500:
            raise error
        return x[0], x[1]

    with pytest.raises(KeyboardInterrupt if error is KeyboardInterrupt else RunError) as raised:
        solve("moead", custom(Problem(function, Real(0, 1, 30), 2)), 5000)
    assert len(calls) == 500 and (raised.value.__cause__ or raised.value).__traceback__ is not None
