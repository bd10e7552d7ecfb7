"""One model's whole run as a job that can be sent to another process, and many such jobs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from bddfta.analysis.gathering import summarize
from bddfta.analysis.result import Result, results_of
from bddfta.analysis.summary import Request, Summary
from bddfta.engine.budget import Budget
from bddfta.errors import BddftaError, LimitError, collected_warnings, warn
from bddfta.formats.source import Source

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True)
class Job:
    source: Source
    request: Request
    tops: tuple[str, ...] = ()
    mission_time: float | str | None = None
    time_limit: float | str | None = None
    memory_limit: int | str | None = None


@dataclass
class Finished:
    job: Job
    summaries: list[Summary] = field(default_factory=list)
    files: tuple[str, ...] = ()
    error: BddftaError | None = None
    warnings: list[str] = field(default_factory=list)


def run_job(job: Job, on_progress: Callable[[str], None] | None = None) -> Finished:
    """A fault of the model is returned, not raised, so that the other jobs are not lost."""
    finished, budget = Finished(job), Budget(job.time_limit, job.memory_limit)
    if on_progress:
        budget.on_progress = lambda phase: on_progress(f"{job.source}: {phase}")
    try:
        with budget.working_on("reading"):
            model = job.source.read()
            finished.files = model._files
            results = results_of(
                model, job.tops, job.mission_time, budget, job.request.fold_certain
            )
        while results:  # each is let go with its diagrams before the next is solved
            finished.summaries.append(summary_of(results.pop(0), job.request))
    except BddftaError as error:
        finished.error = error.with_traceback(None)
    except MemoryError:
        finished.error = LimitError("the machine ran out of memory")
    if finished.error and finished.error.file is None and job.source.files:
        finished.error.file = str(job.source)
    return finished


def summary_of(result: Result, request: Request) -> Summary:
    summary = summarize(result, request)
    if request.illustrated and summary.comparison:
        from bddfta.report.drawing.pictures import tree_blocks

        summary.drawing = tree_blocks(result)
    return summary


def run_jobs(
    jobs: Iterable[Job],
    executor: Executor | None = None,
    on_progress: Callable[[str], None] | None = None,
) -> Iterator[Finished]:
    """The outcomes in the jobs' order: here and one at a time, or on an executor."""
    if executor is None:
        for job in jobs:
            yield run_job(job, on_progress)
        return
    from concurrent.futures import wait

    submitted = [(job, executor.submit(_run_elsewhere, job)) for job in jobs]
    try:
        for number, (job, future) in enumerate(submitted, 1):
            while not wait([future], timeout=0.1).done:
                if on_progress:
                    on_progress(f"{job.source}: model {number} of {len(submitted)}")
            try:
                finished = future.result()
            except Exception as failure:  # each kind of executor has its own for a lost worker
                finished = Finished(
                    job, error=LimitError(f"{job.source}: its worker failed: {failure!r}")
                )
            for message in finished.warnings:
                warn(message)
            yield finished
    finally:
        for _, future in submitted:
            future.cancel()


def _run_elsewhere(job: Job) -> Finished:
    with collected_warnings() as messages:
        finished = run_job(job)
        for summary in finished.summaries:
            for name, family in summary.families.items():
                summary.families[name] = replace(family, products=list(family.products))
    finished.warnings = messages
    return finished
