"""That the benchmark runs and the tools agree. No time is judged."""

import subprocess
import sys

import pytest

from tests.helpers import ROOT, needs_scram


@needs_scram
@pytest.mark.slow
def test_the_generated_trees_shuffled():
    command = [
        sys.executable,
        "-m",
        "benchmarks",
        "--shuffle",
        "1",
        "--only",
        "probability",
        "listing",
    ]
    out = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert "probability of 12 trees" in out
    assert "cut sets of 12 trees to a file" in out
