"""The commands and snippets that the docs show really run, and their links lead somewhere."""

import re
import runpy
import shlex
import shutil

import pytest

from tests.paths import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def runnable_blocks(page):
    return re.findall(r"^```(console|python)\n(.*?)^```", text_of(page), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(runnable_blocks, PAGES)), ids=lambda page: page.name)
def test_the_examples_run_in_order(page, tmp_path, monkeypatch, desbridge):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in runnable_blocks(page):
        if language == "python":
            exec(compile(block, str(page), "exec"), names)
            continue
        for line in re.findall(r"^\$ (.*)", block, re.MULTILINE):
            program, *arguments = shlex.split(line, comments=True)
            expected = re.search(r"# exits (\d+)", line)
            finished = desbridge(*arguments)
            assert (program, finished.code) == ("desbridge", int(expected[1]) if expected else 0), (
                line + finished.err
            )


@each_page
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_the_reference_is_that_of_the_docstrings():
    made = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
    assert made["reference"]() == text_of(made["PAGE"])


def test_the_architecture_names_every_package():
    packages = [path.parent.name for path in (ROOT / "bridge").glob("*/__init__.py")]
    page, layers = text_of(ROOT / "docs" / "architecture.md"), text_of(ROOT / "pyproject.toml")
    assert [name for name in packages if f"`{name}`" not in page or f"bridge.{name}" not in layers] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text_of(PAGES[0])] == []


def test_ci_runs_the_readmes_test_command():
    (command,) = [
        line for line in text_of(PAGES[0]).splitlines() if line.startswith("python3") and "pytest" in line
    ]
    assert command in text_of(ROOT / ".ci" / "run")


def test_every_public_name_and_method_has_a_description():
    reference = text_of(ROOT / "docs" / "reference.md")
    assert re.findall(r"^- `[^`]*`$|^### .*(?=\n\n(?:#|Fields:|- `|```))", reference, re.MULTILINE) == []


@each_page
def test_what_an_example_imports_is_in_the_reference(page):
    public = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["PUBLIC"]
    imports = re.findall(
        r"^from ((?:bridge|importers|exporters)\S*) import (.*)", text_of(page), re.MULTILINE
    )
    assert [
        f"{module}.{name}"
        for module, names in imports
        for name in names.split(", ")
        if name not in public.get(module, "").split()
    ] == []
