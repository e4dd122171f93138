"""The manual's links lead somewhere, and the Python API that it lists is there."""

import pkgutil
import re

import pytest

from tests.shared import CHECKOUT

DOCS = CHECKOUT / "docs"
PAGES = [CHECKOUT / "README.md", *sorted(DOCS.rglob("*.md"))]


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text("utf-8"), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    """The file and the anchor of each relative link."""
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def broken_links(page):
    return [
        (path.name, anchor)
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]


def public_names():
    rows = re.findall(r"^\| `(\w+\.[\w.]+)` \|(.+)", prose(DOCS / "python.md"), re.MULTILINE)
    return [f"{module}:{name}" for module, names in rows for name in re.findall(r"`(.+?)`", names)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(CHECKOUT)))
def test_every_link_and_anchor_resolves(page):
    assert broken_links(page) == []


def test_a_broken_link_would_be_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# At 1,000 `cells`\n[a](#at-1000-cells) [b](page.md#lost) ![c](lost.png)")
    assert broken_links(page) == [("page.md", "lost"), ("lost.png", "")]


def test_the_index_lists_every_page():
    index = DOCS / "README.md"
    assert set(DOCS.rglob("*.md")) - {path for path, _ in links(index)} == {index}


def test_every_public_name_can_be_imported():
    names = public_names()
    assert {"planning.solvers.hoca:solve", "devices.ports:Report"} <= set(names)
    for name in names:
        pkgutil.resolve_name(name)
