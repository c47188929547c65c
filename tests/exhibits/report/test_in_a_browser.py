import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.exhibits.report.pages import HOSTILE, KINDS, filed_report, hostile_report

pytestmark = pytest.mark.browser

LETTER_LESS_MARGINS = 718


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a page, and afterwards holds it to no error and no request but its own."""
    page, path, errors, requests = browser.new_page(), tmp_path / "report.html", [], []
    page.on("console", lambda message: errors.append(message.text))
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))

    def open_page(html):
        path.write_text(html, encoding="utf-8")
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert (errors, requests) == ([], [path.as_uri()])


@pytest.mark.parametrize("name", KINDS)
def test_charts_are_drawn_and_the_page_fits_the_paper(opened, name):
    page = opened(filed_report(name))
    drawn = page.eval_on_selector_all(
        "svg.chart",
        """charts => charts.map(chart => chart.clientWidth > 200 &&
            [...chart.querySelectorAll(".line, .dots, .rings, .bars")].some(m => m.getBBox().height > 0))""",
    )
    assert len(drawn) > 10 and all(drawn)
    page.emulate_media(media="print")
    page.set_viewport_size({"width": LETTER_LESS_MARGINS, "height": 900})
    too_wide = (
        "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.parentNode.id)"
    )
    assert page.eval_on_selector_all(".scroll", too_wide) == []


def test_a_long_table_is_searched_by_row_and_by_band(opened):
    exhibit = opened(filed_report("gl")).locator("#table-premises_loss_costs")
    rows, search = exhibit.locator("tbody tr:not(.band):visible"), exhibit.get_by_role("searchbox")
    first = rows.count()
    assert first <= 40

    search.fill("61212")
    assert [text.split()[0] for text in rows.all_inner_texts()] == ["61212"]
    assert exhibit.locator(".band:visible").inner_text().startswith("Owners, landlords")
    search.fill("OLT")
    assert exhibit.locator("output").inner_text() == "First 200 of 350 matching rows"
    search.fill("no such class")
    assert rows.count() == 0
    search.fill("")
    assert rows.count() == first
    exhibit.get_by_role("button", name="Show all").click()
    assert rows.count() == 1000


def test_users_text_runs_nothing(opened):
    page = opened(hostile_report())
    assert page.locator("h1").inner_text() == HOSTILE and page.title().startswith(HOSTILE)
    assert page.locator("img").count() == 0
