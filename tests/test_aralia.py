"""The industrial trees, through the command line."""

import json
import os
import subprocess

import pytest

from tests.helpers import BDDFTA, close, expected_in

EXPECTED = expected_in("aralia")
QUICK = ("chinese", "baobab1", "das9209", "das9601")
TREES = [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in EXPECTED]


def analyze(path, *flags):
    """The result, and the process's peak memory in bytes."""
    command = [*BDDFTA, "analyze", path, "--format", "json", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        out = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return json.loads(out)["results"][0], usage.ru_maxrss * 1024


@pytest.mark.parametrize("name", TREES)
def test_probability_and_cut_sets(corpus, name):
    result, memory = analyze(corpus / "aralia" / f"{name}.xml")
    expected = EXPECTED[name]
    assert result["probability"] == close(expected["probability"], 1e-9)
    for key in ("count", "by_order"):
        assert result["cut_sets"][key] == expected["cut_sets"][key]
    for key in ("rare_event", "esary_proschan"):
        assert result["cut_sets"]["estimates"][key] == close(expected["cut_sets"][key], 1e-9)
    assert len(result["cut_sets"]["products"]) == 20
    assert memory < 4e9


def test_all_prime_implicants_of_das9601(corpus):
    result, _ = analyze(corpus / "aralia/das9601.xml", "--products", "prime-implicants")
    assert result["prime_implicants"]["count"] == 130_977_463_280
    assert (
        result["prime_implicants"]["by_order"]
        == EXPECTED["das9601"]["prime_implicants"]["by_order"]
    )


@pytest.mark.slow
def test_short_prime_implicants_of_cea9601(corpus):
    flags = ("--products", "prime-implicants", "--max-order", "3")
    primes = analyze(corpus / "aralia/cea9601.xml", *flags)[0]["prime_implicants"]
    assert (primes["count"], primes["truncated"]) == (924, True)


def test_importance_on_das9601(corpus):
    result, _ = analyze(corpus / "aralia/das9601.xml", "--importance", "--products", "none")
    e10 = result["importance"]["e10"]
    assert e10["given_failed"] == close(0.03734086919419354)
    assert e10["given_working"] == close(0.003899994136794846)
    assert e10["birnbaum"] == close(0.03734086919419354 - 0.003899994136794846)
