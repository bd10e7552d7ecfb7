import nbformat
import pytest
from nbclient import NotebookClient

from tests.helpers import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def plain_results(notebook):
    return [
        output.get("text") or output["data"].get("text/html")
        for cell in notebook.cells
        for output in cell.get("outputs", ())
    ]


@pytest.mark.slow
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_it_runs_and_its_stored_output_is_current(path):
    notebook = nbformat.read(path, as_version=4)
    stored = plain_results(notebook)
    NotebookClient(
        notebook, timeout=120, coalesce_streams=True, resources={"metadata": {"path": path.parent}}
    ).execute()
    assert stored
    assert plain_results(notebook) == stored
