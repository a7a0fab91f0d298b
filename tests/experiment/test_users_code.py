import json
from pathlib import Path

import pytest
from support import flat, fronts, moea, table, write

PROBLEM = """
    import os, signal, time
    from pathlib import Path
    from moea_cli import Problem, Real

    def faulty(fault):
        def function(x):
            if Path("broken").exists():
                fault()
            return x[0], 1 - x[0] + x[1]
        return Problem(function, Real(0, 1, 2), 2)

    fine = faulty(lambda: print("a user's own output"))
    raises = faulty(lambda: 1 / 0)
    hangs = faulty(lambda: time.sleep(600))
    crashes = faulty(lambda: os.kill(os.getpid(), signal.SIGKILL))
    exits = faulty(lambda: os._exit(3))
    infeasible = Problem(lambda x: (x, 1.0), Real(0, 1, 2), 2, constraints=1)
"""


def config(*names, more="runs: 1"):
    write("mine.py", PROBLEM)
    instances = ", ".join(f'{{name: {name}, python: "mine.py:{name}", population: 10}}' for name in names)
    return write("x.yaml", f"fes: 30\nalgorithms: [moead]\ninstances: [{instances}]\n{more}")


def test_failures_are_recorded_the_others_finish_and_the_next_run_retries(here):
    broken, path = (
        write("broken", ""),
        config("raises", "hangs", "crashes", "exits", "fine", more="runs: 1\ntime_limit: 3"),
    )
    result = moea("run", path, code=1)
    assert "4 runs failed" in result.stderr and "4 failed" in flat(result.stdout) and "own output" not in result.stdout
    status = moea("status", "results").stdout
    assert "1 done, 0 missing, 4 failed" in status
    assert "moead on raises, run 1: mine.py, line 13: ZeroDivisionError: division by zero" in status
    assert "time limit of 3 s" in status and "signal 9" in status and "exited with code 3" in status
    broken.unlink()
    assert "4 runs to do (redoing 4 failed)" in moea("run", path, "--jobs", 1).stderr
    assert len(fronts("results")) == 5 and not list(here.rglob("*.error"))


def test_runs_without_a_feasible_solution_are_counted(here):
    output = flat(moea("run", config("infeasible", "fine", more="runs: 2"), "--jobs", 1).stdout)
    assert "n/a [0/2]" in output and "2 runs found no feasible solution" in output
    assert [(row["runs"], row["mean"] == "") for row in table("results")] == [("0", True), ("2", False)]
    assert "fronts-fine.png" in moea("plot", "results").stdout


def test_two_workers_overlap_and_see_lambdas_siblings_and_data(here):
    write(
        "code/helper.py", "from pathlib import Path\nshift = float(Path(__file__).with_name('shift.txt').read_text())"
    )
    write("code/shift.txt", "7")
    # Each worker waits until it has seen the other.
    write(
        "code/mine.py",
        """
        import os, time, helper
        from pathlib import Path
        from moea_cli import Problem, Real

        def meet():
            Path(f"{os.getpid()}.seen").touch()
            while len(list(Path().glob("*.seen"))) < 2:
                time.sleep(0.01)

        problem = Problem(lambda x: meet() or (helper.shift, x[0]), Real(0, 1, 1), 2)
        """,
    )
    instance = '{name: p, python: "mine.py:problem", files: [shift.txt], population: 5}'
    path = write("code/x.yaml", f"runs: 2\nfes: 10\ntime_limit: 60\nalgorithm: nsga2\ninstance: {instance}")
    moea("run", path, "--jobs", 2)
    assert len({json.loads(run.read_text())["process"] for run in here.rglob("run-*.json")}) == 2
    assert all(front.startswith(b"f1,f2\n7,") for front in fronts("results").values())
    for name in ("mine.py", "helper.py", "shift.txt"):
        original = Path("code", name).read_text()
        Path("code", name).write_text(original + "\n")
        assert "the instance data changed" in moea("run", path, code=2).stderr
        Path("code", name).write_text(original)
    assert "0 runs to do" in moea("run", "results/x/experiment.yaml").stderr


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = 1\ndef f(:\n", "bad.py, line 2: SyntaxError"),
        ("\nimport no_such_module\n", "bad.py, line 2: ModuleNotFoundError"),
        ("import moea_cli as m\nproblem = m.Problem(sum, m.Real(1, 0), 2)", "bad.py, line 2: ValueError: bounds"),
        ("porblem = 1", "Did you mean 'porblem'?"),
        ("def problem(x): return x", "moea_cli.Problem("),
    ],
)
def test_a_file_that_does_not_load_is_bad_input(here, code, message):
    Path("bad.py").write_text(code)
    path = write("x.yaml", 'fes: 200\nalgorithm: nsga2\ninstance: {name: p, python: "bad.py:problem"}')
    assert message in moea("run", path, code=2).stderr


def test_a_users_algorithm_is_validated_and_held_to_its_budget(here):
    write(
        "lazy.py",
        """
        from moea_cli import Algorithm

        class Lazy(Algorithm):
            patience: int = 1

            def run(self, search):
                yield search.random_population(self.population)
        """,
    )
    text = 'runs: 1\nfes: 200\nalgorithm: {name: lazy, python: "lazy.py:Lazy", patience: 2}\ninstance: zdt1'
    assert "should be a whole number" in moea("run", write("x.yaml", text.replace(": 2}", ": no}")), code=2).stderr
    assert "as long as `search.running`" in moea("run", write("x.yaml", text), "--jobs", 1, code=1).stderr
