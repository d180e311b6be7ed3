"""The example notebook runs in a real kernel, and shows what its text says."""

import json
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from tests.paths import EXAMPLES, ROOT


@pytest.fixture
def notebook():
    return nbformat.read(EXAMPLES / "generator.ipynb", as_version=4)


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """The name of a kernel that runs this very Python, whatever kernels the user has installed."""
    folder = tmp_path / "kernels" / "under-test"
    folder.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    specification = {"argv": command, "language": "python", "env": {"PYTHONPATH": str(ROOT)}}
    (folder / "kernel.json").write_text(json.dumps(specification), encoding="utf-8")
    for name in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    return folder.name


def test_it_is_stored_without_outputs(notebook):
    nbformat.validate(notebook)
    assert [cell.id for cell in notebook.cells if cell.get("outputs") or cell.get("execution_count")] == []


def test_it_shows_the_pictures_and_the_cost_of_two_designs(notebook, kernel, tmp_path):
    NotebookClient(notebook, timeout=300, kernel_name=kernel).execute(cwd=str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]

    def shown(kind):
        return [output.data[kind] for output in outputs if kind in output.get("data", {})]

    assert [output.text for output in outputs if output.output_type == "stream"] == []
    assert len(shown("image/svg+xml")) == 3
    one_wire, two_wires, report = shown("text/html")
    assert "stalls" in one_wire and "Nothing is held back" in two_wires and "&lt;svg" in report

    (table,) = shown("text/markdown")
    first, second = ([cell.strip() for cell in row.split("|")[2:-1]] for row in table.splitlines()[2:])
    assert (first[0], "start" in first[2], first[3]) == ("True", True, "True")
    assert second == ["True", first[1], "nothing", "False"]
    assert "'begin_service': ()" in shown("text/plain")[-1]
