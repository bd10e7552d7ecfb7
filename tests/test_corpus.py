"""The reactor's event trees and the Galileo case studies."""

import math
from fractions import Fraction

import pytest

from tests.helpers import close, expected_in

PWR, GALILEO = expected_in("pwr"), expected_in("galileo")
# The corpus has 4.19999590661746e-11, which is this same formula cancelling in doubles.
if PWR:
    survives = math.prod(1 - Fraction(p) for p in ("3e-11", "2e-12", "1e-11"))
    PWR["HCN-BIN1-1.xml"]["S259"] = 1 - survives


@pytest.mark.parametrize("name", [name for name in PWR if PWR[name] != "invalid"])
def test_reactor_sequences(cli, corpus, name):
    results = cli("analyze", corpus / "pwr" / name, "--format", "json").results
    expected = {sequence: close(value, 1e-9) for sequence, value in PWR[name].items()}
    assert {each["name"]: each["probability"] for each in results} == expected
    assert all(each["kind"] == "sequence" and "cut_sets" not in each for each in results)


@pytest.mark.parametrize("name", [name for name in GALILEO if GALILEO[name] != "invalid"])
def test_galileo_case_studies(cli, corpus, name):
    result, expected = (
        cli("analyze", corpus / "galileo" / name, "--format", "json").result,
        GALILEO[name],
    )
    assert (result["name"], result["cut_sets"]["count"]) == (expected["top"], expected["cut_sets"])
    assert result["probability"] == close(expected["probability"], 1e-9)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("pwr/EQK-BIN4-5.xml", [":361:", "'G3'", "FT42"]),
        ("galileo/AssessingtheRisks2.dft", ["_3.7e-04"]),
    ],
)
def test_the_invalid_files(cli, corpus, path, words):
    run = cli("analyze", corpus / path)
    assert run.status == 2
    assert all(word in run.err for word in words)
