"""Where tasks run: on this machine's cores or on a Dask cluster, both through joblib, or in this process."""

import logging
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import joblib

from moea_cli.errors import InputError
from moea_cli.execution.failures import users_exceptions
from moea_cli.execution.link import Link, News
from moea_cli.execution.performer import Performer
from moea_cli.execution.supervisor import run_supervised, stop_children
from moea_cli.execution.task import Key, Result, Task, versions
from moea_cli.execution.watch import Onlooker
from moea_cli.notes import note

if TYPE_CHECKING:
    from distributed import Client

# Takes a function that lists the tasks still to do, and yields their results as they come.
Results = Generator[Result, None, None]
Dispatch = Callable[[Callable[[], Iterable[Task]]], Results]
_CONNECT_SECONDS = 15
_WORKER_SECONDS = 120
_ATTEMPTS = 5
# The spare tasks give work to workers that join later.
_QUEUED = "2 * n_jobs + 64"


def _parallel(**options: object) -> joblib.Parallel:
    return joblib.Parallel(return_as="generator_unordered", batch_size=1, **options)


def _results(tasks: Iterable[Task], link: Link, parallel: joblib.Parallel) -> Results:
    results = parallel(joblib.delayed(run_supervised)(task, versions(), link) for task in tasks)
    try:
        # Not `yield from`, which would close `results` outside the filter below.
        for result in results:  # noqa: UP028
            yield result
    finally:
        with warnings.catch_warnings(action="ignore"):  # About the tasks that an interruption leaves undone.
            results.close()


class _LocalLink:
    unreliable = False

    def __init__(self, jobs: int, watch: Onlooker) -> None:
        self._jobs, self._watch = jobs, watch
        # Its threads, and their workers, start only when a run needs help.
        self.spare = ThreadPoolExecutor(max(jobs - 1, 1))

    def resumed(self, task: Task) -> Task:
        return task

    def tell(self, news: News) -> None:
        self._watch.hear(news)

    def helpers(self, key: Key) -> int:
        return self._watch.roster.helpers(key, self._jobs)

    def run_elsewhere(self, task: Task) -> Result:
        return self.spare.submit(run_supervised, task, versions()).result()

    def abandoned(self) -> bool:
        return False


@contextmanager
def local_backend(jobs: int, watch: Onlooker) -> Iterator[Dispatch]:
    link, watch.workers = _LocalLink(jobs, watch), lambda: jobs
    try:
        # Held open, so that its threads, and with them their workers, last from one dispatch to the next.
        with _parallel(n_jobs=jobs, backend="threading") as parallel:
            yield lambda tasks: _results(tasks(), link, parallel)
    finally:
        link.spare.shutdown(wait=False, cancel_futures=True)
        stop_children()


@contextmanager
def debug_backend(watch: Onlooker) -> Iterator[Dispatch]:
    """One task after another in this very thread, with its terminal. The first exception ends them all."""
    performer = Performer(watch.hear)

    def dispatch(tasks: Callable[[], Iterable[Task]]) -> Results:
        for task in tasks():
            with users_exceptions():
                result = performer.result(task)
            yield result

    yield dispatch


def _worker_versions() -> dict[str, str]:
    return versions()


def _check_workers(client: "Client") -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(f"no worker joined the scheduler in {_WORKER_SECONDS} s. Start `dask worker`.") from None
    try:
        found = client.run(_worker_versions)
    except Exception as error:
        raise InputError(f"the cluster cannot load moea ({error}). Install it on every machine.") from None
    for address, theirs in found.items():
        if differences := [f"{k} {theirs.get(k)} (here {v})" for k, v in versions().items() if theirs.get(k) != v]:
            raise InputError(f"the worker at {address} has {', '.join(differences)}. Install the same versions.")


@contextmanager
def dask_backend(jobs: int, scheduler: str | None, watch: Onlooker) -> Iterator[Dispatch]:
    try:
        import distributed
        from joblib._dask import DaskDistributedBackend

        from moea_cli.execution.dask_link import linked
    except ImportError:
        raise InputError('--backend dask needs the extra `dask`: pip install ".[dask]" in the checkout.') from None

    class AlwaysRemote(DaskDistributedBackend):
        def effective_n_jobs(self, n_jobs: int) -> int:
            """Given one worker, joblib would run the tasks in the driver instead."""
            return max(2, super().effective_n_jobs(n_jobs))

    def dispatch(tasks: Callable[[], Iterable[Task]]) -> Results:
        for _ in range(_ATTEMPTS):
            try:
                backend = AlwaysRemote(client=client)
                yield from _results(tasks(), link, _parallel(n_jobs=-1, backend=backend, pre_dispatch=_QUEUED))
                return
            except (distributed.KilledWorker, CancelledError, OSError) as error:
                if client.status != "running":
                    break
                note(f"The cluster lost work ({type(error).__name__}); sending what is left again.")
                _check_workers(client)
        raise InputError("the cluster is gone or keeps losing work. Finished runs are kept: repeat the command.")

    with ExitStack() as stack:
        cluster: Any = scheduler
        if scheduler is None:
            local: dict[str, Any] = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.ERROR}
            local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
            cluster = stack.enter_context(distributed.LocalCluster(n_workers=jobs, threads_per_worker=1, **local))
        try:
            client = stack.enter_context(distributed.Client(cluster, timeout=_CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}. Check the address.") from None
        _check_workers(client)
        link = stack.enter_context(linked(client, watch))
        yield dispatch
