"""The manual agrees with the code, and its examples print what it says."""

import doctest
import re

import matplotlib
import pytest

from e04compat._interface import DUMMIES, ROUTINES
from e04compat._listing.blocks import _BODIES
from e04compat._options import table as option_table
from support.library import Handle
from support.programs import EXAMPLES, ROOT, run

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


@pytest.mark.parametrize("page", ["python.md", "hessians.md"])
def test_python_sessions(page):
    matplotlib.use("agg")
    failed, attempted = doctest.testfile(str(DOCS / page), module_relative=False)
    assert (failed, attempted > 5) == (0, True)


def test_fortran_example_of_the_guide(build):
    output = run([build(EXAMPLES / "ring_hessian.f90")], env={})
    shown = re.findall(r"(?s)```text\n(.*?)```", (DOCS / "hessians.md").read_text())
    assert [block in output for block in shown] == [True, True]
    assert re.findall(r"Iterations\.*: (\d+)", output) == ["20", "4"]


def test_table_of_options():
    def row(option):
        default = f"{option.default:G}" if isinstance(option.default, float) else option.default
        return f"| {option.name} | {default} | {option.allowed} | {option.meaning} |"

    table = (DOCS / "options.md").read_text().split("\n\n")[2]
    assert table.splitlines()[2:] == [row(option) for option in option_table.ALL]


def test_options_file_shown():
    (block,) = re.findall(
        r"(?s)\n( +Begin of my options.*? End\n)", (DOCS / "options.md").read_text()
    )
    handle = Handle(1)
    assert handle.zpf(block.encode()) == 0
    assert handle.get("Outer Iteration Limit") == 500


@pytest.mark.parametrize("routine", ROUTINES, ids=lambda routine: routine.name)
def test_reference_has_the_signature(routine):
    text = re.sub(r"&\s+", "", (DOCS / "routines.md").read_text())
    names = [argument.name for argument in routine.arguments]
    if routine in DUMMIES:
        assert re.search(rf"`{', '.join(names[:-3])}`.*{routine.name.upper()}", text)
    else:
        assert f"{routine.name}({', '.join(names)})" in text
        assert routine.long_name in text


def test_reference_has_every_keyword_of_e04ryf():
    text = (DOCS / "routines.md").read_text()
    assert [keyword for keyword in _BODIES if f"`{keyword}`" not in text] == []


def test_compatibility_page_has_every_option():
    text = (DOCS / "compatibility.md").read_text()
    assert [option.name for option in option_table.ALL if option.name not in text] == []


def test_links_lead_somewhere():
    links = [
        ((page.parent / path).resolve() if path else page, anchor)
        for page in PAGES
        for path, anchor in re.findall(r"\]\((?!https:)([^#)]*)#?([^)]*)\)", page.read_text())
    ]
    assert {target for target, _ in links} >= set(PAGES[1:])
    for target, anchor in links:
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
