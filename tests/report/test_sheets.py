"""Results as a workbook."""

import openpyxl
import pytest

from tests.helpers import ROOT, close


@pytest.fixture
def book(cli, tmp_path):
    def read(*words, status=0):
        assert cli(*words, "-o", tmp_path / "r.xlsx").status == status
        sheets = {}
        for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx"):
            assert all(cell.data_type != "f" for row in sheet for cell in row)
            header, *rows = sheet.values
            sheets[sheet.title] = [dict(zip(header, row, strict=True)) for row in rows]
        return sheets

    return read


def test_numbers_are_numbers_and_names_are_text(book):
    sheets = book("analyze", "-e", "'=1+1' | A.B & C", "-p", 0.1, "--importance")
    assert sheets["Results"][0]["probability"] == close(0.109)
    assert [row["probability"] for row in sheets["Minimal cut sets"]] == [close(0.1), close(0.01)]
    assert (sheets["Importance"][0]["event"], sheets["Importance"][0]["Birnbaum"]) == (
        "=1+1",
        close(0.99),
    )
    assert "A.B" in sheets["Warnings and notes"][0]["text"]
    assert sheets["Command line"][0]["option"] == "-p 0.1"


@pytest.mark.slow
def test_a_list_too_long_to_hold_is_whole(book):
    formula = " & ".join(f"({' | '.join(f'{g}{n}' for n in range(101))})" for g in "AB")
    sheets = book("analyze", "-e", formula, "--limit", "all")
    assert len({row["events"] for row in sheets["Minimal cut sets"]}) == 101**2


def test_compare(book):
    rows = book("compare", "--example", "gas-leak")["Comparison"]
    found = {(row["family"], row["estimate"]): row["value"] for row in rows}
    assert found["Prime implicants", "rare event"] == close(2.625e-3)


def test_curve(book):
    sheets = book("curve", ROOT / "tests/cases/hipps.toml")
    assert sheets["Results"][0]["PFDavg"] == close(1.78e-3, 0.02)
    assert sheets["Results"][0]["SIL band, low demand"] == 2
    assert sheets["Curve"][-1]["time (h)"] == 8760
    short = book("curve", ROOT / "tests/cases/hipps.toml", "--mission-time", 100)
    assert "SIL band, low demand" not in short["Results"][0]


def test_sample(book):
    sheets = book("sample", "-e", "A & B", "-p", 0.5, "--trials", 10)
    assert (sheets["Results"][0]["mean"], sheets["Quantiles"][0]["probability"]) == (0.25, 0.25)


def test_a_total(book):
    sheets = book("analyze", "--example", "loss-of-cooling", "--end-state", "core*", "--total")
    assert sheets["Results"][-1]["per year"] == close(0.0596)
    assert sum(row["share"] for row in sheets["Shares of the total"]) == close(1)


def test_a_model_that_failed_is_named(book, write):
    sheets = book(
        "analyze", ROOT / "tests/cases/hipps.toml", write("bad.toml", "["), "--each", status=2
    )
    assert "bad.toml" in sheets["Failed models"][0]["error"]


def test_a_varied_value_has_a_column(book):
    rows = book("analyze", "-e", "A & B", "-p", 0.5, "--vary", "A=0.25,1")["Results"]
    assert [(row["varied: A"], row["probability"]) for row in rows] == [(0.25, 0.125), (1, 0.5)]
