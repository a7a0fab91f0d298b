"""One run's evaluations of a user's function: none is paid for twice, and slow ones are kept and shared.

There are three ways to a record, and all give the same one. The careful way seeds the global generators for each
call and times it. A function that proves quick and draws nothing goes the lean way, or stays in compiled code.
"""

import statistics
from collections.abc import Iterable, Sequence
from hashlib import blake2b
from time import perf_counter

import numpy as np

from moea_cli.errors import RunError
from moea_cli.native.clock import search_clock
from moea_cli.native.jit import Array
from moea_cli.problems.base import Evaluator, Findings
from moea_cli.problems.calling import Caller
from moea_cli.problems.compiled_objective import Relay
from moea_cli.problems.global_generators import drew_since, generators_restored
from moea_cli.problems.slow_evaluations import SLOW_SECONDS, Evaluation, Job, Outside, Pace, records_of

# So many solutions are evaluated the careful way first, to see how the function behaves.
_PROBED = 32
# A run fails if none of so many evaluations has succeeded.
_PATIENCE = 100
_FAILURES_KEPT = 5
_SINGLES_IN_A_ROW = 5


def _genomes(genes: Array) -> list[bytes]:
    content, width = genes.tobytes(), 8 * genes.shape[1]
    return [content[start : start + width] for start in range(0, len(content), width)]


class UserEvaluator(Evaluator):
    """An exception cannot pass through a kernel: it is kept, later calls are skipped, and `check` raises it."""

    can_fail = True

    def __init__(self, caller: Caller, noisy: bool) -> None:
        self._caller, self._noisy, self._seed = caller, noisy, b""
        self._outside, self._pace = Outside(), Pace()

        # By key: the records of slow evaluations, and those of an earlier attempt that this one has not reached yet.
        self._kept, self._earlier = dict[bytes, bytes](), dict[bytes, Evaluation]()
        # Keys and records of calls that may yet prove slow.
        self._pending: list[tuple[bytes, bytes]] = []

        self._counted = self._singles = self._failures = 0
        self._first_failures: list[dict[str, str]] = []
        self._probed_seconds: list[float] = []
        self._succeeded = self._draws = self._lean = self.compiled = False

        encoding = caller.problem.variables
        self._relay = Relay(caller.problem, encoding.words + noisy * len(caller.signs), SLOW_SECONDS)
        self._relay.call_python(self._answer_carefully, self._review)
        self._recent = self._relay.recent
        super().__init__(self._relay.address, encoding.size, self._relay.state)

    @property
    def _count(self) -> int:
        return self._counted + self._relay.answered

    def _go_lean(self, lean: bool) -> None:
        self._lean = lean
        self._relay.go_lean(lean)

    def begin(self, seed: int) -> None:
        self._seed = str(seed).encode()

    def connect(self, outside: Outside, earlier: Iterable[Evaluation]) -> None:
        """`earlier` comes from attempts at this run that were interrupted."""
        self._outside, cause = outside, self._caller.cause
        self._earlier = {one.key: one for one in earlier if self._caller.tolerant or cause(one.record) is None}
        if self._earlier:
            self._pace.assume_slow()

    def evaluate(self, genes: Array, objectives: Array, violation: Array) -> None:
        if self.compiled or (self._lean and not self._caller.problem.batch):
            return super().evaluate(genes, objectives, violation)
        table = self._lean_batch(genes) if self._lean else self._as_table(self._careful(_genomes(genes)))
        objectives[:] = table[:, : objectives.shape[1]] * self._caller.signs
        violation[:] = table[:, objectives.shape[1]]
        return None

    def _as_table(self, records: list[bytes]) -> Array:
        size = self._caller.size
        return np.frombuffer(bytearray().join([record[:size] for record in records])).reshape(-1, size // 8)

    def check(self) -> None:
        self._relay.check()

    def _answer_carefully(self) -> None:
        self._relay.answer[:] = self._careful([self._relay.genes.tobytes()])[0][: self._caller.size]

    def _review(self, result: object, error: BaseException | None, seconds: float) -> None:
        if error is not None and not isinstance(error, Exception | SystemExit):
            raise error
        genome, caller = self._relay.genes.tobytes(), self._caller
        record = caller.records(result, [genome])[0] if error is None else caller.raised(error, genome)
        self._relay.answer[:] = record[: caller.size]
        self._recent.put(genome, record)
        if seconds > SLOW_SECONDS or len(record) > caller.size:
            self._after_lean_call([genome], [record], seconds)

    def _lean_batch(self, genes: Array) -> Array:
        self._counted += len(genes)
        table, known = self._recent.recall_rows(genes)
        if genomes := _genomes(genes[~known]):
            new, started = list(dict.fromkeys(genomes)), perf_counter()
            records = self._caller.many(new)
            seconds, found = perf_counter() - started, dict(zip(new, records, strict=True))
            table[~known] = self._as_table([found[genome] for genome in genomes])
            self._recent.keep_rows(genes, table)
            if seconds > SLOW_SECONDS * len(new) or max(map(len, records)) > self._caller.size:
                self._after_lean_call(new, records, seconds)
        return table

    def _after_lean_call(self, genomes: list[bytes], records: list[bytes], seconds: float) -> None:
        self._ended([self._job(genome, 0) for genome in genomes], records, seconds)
        for genome, record in zip(genomes, records, strict=True):
            self._take_note(genome, record)
        self._go_lean(self._pace.quick)

    def _job(self, genome: bytes, number: int) -> Job:
        occasion = number.to_bytes(8) if self._noisy else b""
        return Job(blake2b(genome + occasion, digest_size=16, key=self._seed).digest(), genome)

    def _careful(self, genomes: list[bytes]) -> list[bytes]:
        jobs = [self._job(genome, number) for number, genome in enumerate(genomes, self._count)]
        found = {job.key: record for job in jobs if (record := self._known(job)) is not None}
        new = {job.key: job for job in jobs if job.key not in found}
        self._counted += len(jobs) - len(new)
        if new:
            with generators_restored():
                found |= self._computed(list(new.values()))
            self._tell_if_unshared(len(jobs))
        for job in new.values():
            self._remember(job, found[job.key])

        if self._count >= _PATIENCE:
            self._fail_if_nothing_succeeded()
        self._choose_way()
        return [found[job.key] for job in jobs]

    def _known(self, job: Job) -> bytes | None:
        if earlier := self._earlier.pop(job.key, None):
            self._kept[job.key] = earlier.record
            self._remember(job, earlier.record)
            self._outside.replayed(earlier.elapsed)
        return self._kept.get(job.key) or (None if self._noisy else self._recent.get(job.genome))

    def _computed(self, jobs: list[Job]) -> dict[bytes, bytes]:
        if self._caller.problem.batch:
            return dict(zip([job.key for job in jobs], self._call(jobs), strict=True))
        records, asked = dict[bytes, bytes](), False
        for done, job in enumerate(jobs):
            if self._pace.worth_sharing and not asked and done + 1 < len(jobs):
                asked = True
                if shared := self._outside.share(jobs[done:], self._count, self._shared_call):
                    self._counted += len(shared)
                    self._kept |= shared
                    return records | shared
            records[job.key] = self._call([job])[0]
        return records

    def _shared_call(self, job: Job) -> bytes:
        started = search_clock()
        record = records_of(self._caller, [job])[0]
        self._pace.add(search_clock() - started)
        return record

    def _call(self, jobs: list[Job]) -> list[bytes]:
        started = search_clock()
        records = records_of(self._caller, jobs)
        seconds = search_clock() - started
        if len(self._probed_seconds) < _PROBED:
            self._probed_seconds += [seconds / len(jobs)] * len(jobs)
            self._draws = self._draws or drew_since(jobs[0].seed)
        self._counted += len(jobs)
        self._ended(jobs, records, seconds)
        return records

    def _ended(self, jobs: Sequence[Job], records: list[bytes], seconds: float) -> None:
        self._pace.add(seconds, len(jobs))
        self._pending += [(job.key, record) for job, record in zip(jobs, records, strict=True)]
        if self._pace.slow:
            self._kept.update(self._pending)
            self._outside.keep(self._pending, self._count)
        if self._pace.slow or self._pace.quick:
            self._pending = []

    def _tell_if_unshared(self, solutions: int) -> None:
        self._singles = self._singles + 1 if solutions == 1 and self._pace.worth_sharing else 0
        if self._singles == _SINGLES_IN_A_ROW:
            self._outside.cannot_share("one at a time")
        elif self._caller.problem.batch and solutions > 1 and self._pace.worth_sharing:
            self._outside.cannot_share("in batches")

    def _choose_way(self) -> None:
        if len(self._probed_seconds) < _PROBED or not self._succeeded:
            return
        self._go_lean(self._pace.quick and not (self._noisy or self._draws))
        # By the median, so that a pause cannot decide: in compiled code, draws come from the run's own stream.
        if not self.compiled and self._caller.compiled and statistics.median(self._probed_seconds) < SLOW_SECONDS:
            self._relay.call_compiled(self._caller.compiled)
            self.compiled = True

    def _remember(self, job: Job, record: bytes) -> None:
        """A noisy record is remembered for `_margins` only, under its genome and its objectives."""
        self._recent.put(job.genome + record[: 8 * len(self._caller.signs)] if self._noisy else job.genome, record)
        self._take_note(job.genome, record)

    def _take_note(self, genome: bytes, record: bytes) -> None:
        self.gave_unusable |= len(record) > self._caller.size
        if (cause := self._caller.cause(record)) is None:
            self._succeeded = True
            return
        self._failures += 1
        if len(self._first_failures) < _FAILURES_KEPT:
            self._first_failures.append({"x": self._caller.shown(genome), "cause": cause})

    def _fail_if_nothing_succeeded(self) -> None:
        if self._failures and not self._succeeded:
            first = self._first_failures[0]["cause"]
            raise RunError(f"all of the first {self._count:,} evaluations failed. The first cause: {first}")

    def _margins(self, genome: bytes, objectives: Array) -> Array:
        """A quick function is called again if its record is forgotten, unless that would give other values."""
        job, reported = self._job(genome, 0), (objectives * self._caller.signs).tobytes()
        if self._noisy:
            record = self._recent.get(genome + reported)
        elif not (record := self._kept.get(job.key) or self._recent.get(genome)):
            with generators_restored():
                record = records_of(self._caller, [job])[0]
        if record is None or not record.startswith(reported):
            return np.full(self._caller.problem.constraints, np.nan)
        return 0.0 - np.frombuffer(record[len(reported) + 8 : self._caller.size])

    def end(self, front: Array, objectives: Array) -> Findings:
        self._fail_if_nothing_succeeded()
        findings, names = Findings(), self._caller.problem.constraint_names
        if self._caller.tolerant:
            findings.facts.update(failures=self._failures, first_failures=self._first_failures)
        if names:
            margins = [self._margins(genes.tobytes(), f) for genes, f in zip(front, objectives, strict=True)]
            findings.arrays["margins"] = np.reshape(margins, (-1, len(names)))
        # The relay's callback refers back to this object, which would keep the records until the next collection.
        self._recent.forget()
        return findings
