"""Where bddfta's time goes on each model, and how large its diagrams get. Prints JSON."""

from __future__ import annotations

import json
import sys
import time
from importlib import import_module
from pathlib import Path

import bddfta


def reading_seconds(path: Path) -> float:
    start = time.perf_counter()
    bddfta.load(path)
    return time.perf_counter() - start


def profile(path: str) -> dict[str, object]:
    start = time.perf_counter()
    model = bddfta.load(path)
    reading = time.perf_counter() - start
    result = bddfta.analyze(model, top=model.tops[0])
    result.cut_sets.top(min(20, result.cut_sets.count))
    phases = {"reading": reading, **result._study.budget.phase_seconds}
    return {"bdd_nodes": result._structure.diagram.bdd.size, "phases": phases}


if __name__ == "__main__":
    import_module("dd")
    print(json.dumps([profile(path) for path in sys.argv[1:]]))
