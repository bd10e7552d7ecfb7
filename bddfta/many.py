"""Many models from Python."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bddfta.analysis.family import family_named
from bddfta.analysis.summary import Request
from bddfta.batch import Finished, Job, run_jobs
from bddfta.errors import BddftaError
from bddfta.formats.loading import Path
from bddfta.formats.source import Source

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True)
class Outcome:
    """One file's `results`, as `bddfta analyze --format json` gives them, or its `error`."""

    source: str
    results: list[dict[str, Any]]
    error: BddftaError | None


def analyze_each(
    paths: Iterable[Path],
    executor: Executor | None = None,
    *,
    products: Iterable[str] | None = None,
    max_order: int | None = None,
    cutoff: float | None = None,
    limit: int | None = 20,
    importance: bool = False,
    mission_time: float | str | None = None,
    time_limit: float | str | None = None,
    memory_limit: int | str | None = None,
) -> list[Outcome]:
    """Analyse each file as a model of its own, on any `concurrent.futures` executor or here.

    The other arguments are the flags of `bddfta analyze`, and the limits hold for each model.
    """
    if isinstance(products, str):
        products = [products]
    families = None if products is None else tuple(map(family_named, products))
    request = Request(families, max_order, cutoff, limit, importance)
    files = [paths] if isinstance(paths, str) else paths
    jobs = [
        Job(Source((os.fspath(path),)), request, (), mission_time, time_limit, memory_limit)
        for path in files
    ]
    return [_outcome(finished) for finished in run_jobs(jobs, executor)]


def _outcome(finished: Finished) -> Outcome:
    import json

    from bddfta.report.json_writer import write_json
    from bddfta.report.records import result_record

    text = io.StringIO()
    write_json({"results": map(result_record, finished.summaries)}, text)
    return Outcome(str(finished.job.source), json.loads(text.getvalue())["results"], finished.error)
