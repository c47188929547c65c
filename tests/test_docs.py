import doctest
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

from losscost.reviews.steps import kind_named, kind_names

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.mark.parametrize("kind", kind_names())
def test_the_reference_is_current(kind):
    page = runpy.run_path(str(ROOT / "docs" / "reference" / "generate.py"))["page"](kind_named(kind))
    assert (ROOT / "docs" / "reference" / f"{kind}.md").read_text("utf-8") == page, "run `make docs`"


def test_links_lead_somewhere():
    links = [
        (page, link) for page in PAGES for link in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text("utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_the_examples_of_the_methods_page():
    text = (ROOT / "docs" / "methods.md").read_text("utf-8").replace("```", "\n")
    test = doctest.DocTestParser().get_doctest(text, {}, "methods.md", None, 0)
    with np.printoptions():
        outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert outcome.attempted > 20 and outcome.failed == 0
