"""Reports for the tests, and a reader of their tables that shares no code with the writer."""

import tempfile
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

from losscost.exhibits.report import write_report
from losscost.results.run_record import RunRecord
from tests.reviews.filings import changed, filed

KINDS = ("auto", "gl", "ilf", "package")
HOSTILE = '</script><script>document.title="run"</script><img src=x> =1+1 $x^2$ {{ 7*7 }} & "q"'


def record_of(calculation, **fields):
    usual = {
        "version": "0",
        "review": calculation.kind.name,
        "kind": calculation.kind.name,
        "title": calculation.settings.title,
        "overrides": [],
        "settings": {},
        "inputs": dict.fromkeys(calculation.inputs.files, ""),
        "fingerprint": "",
        "input_notes": [],
        "changes": [],
        "notes": calculation.notes,
        "given_figures": 0,
        "failed_checks": calculation.failures,
        "exhibit_states": calculation.settings.states[:1],
    }
    return RunRecord(**usual | fields)


def report_of(calculation, state="SD", **fields):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "report.html"
        write_report(calculation, record_of(calculation, **fields), path, state)
        return path.read_bytes().decode()


@cache
def filed_report(name):
    return report_of(filed(name))


@cache
def hostile_report():
    """Users' text in a title, a reason, a given figure's reason, and a code that labels a chart."""

    def renamed(frame):
        return frame.assign(territory=frame["territory"].replace("101", "<b>&$x$"))

    calculation = changed(
        "auto",
        f"title='{HOSTILE}'",
        f"expense.bi.reason='{HOSTILE}'",
        given={"territory_indication": lambda frame: renamed(frame).assign(reason=HOSTILE)},
        territories=renamed,
        current_loss_costs=renamed,
        med_pay_relativities=renamed,
        price_indices=lambda frame: frame.assign(series='"><img src=x>'),
    )
    return report_of(calculation, overrides=[HOSTILE])


class Page(HTMLParser):
    """`tables` holds each exhibit's rows as lists of cell texts, by its table's name, headings first."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.tables, self.words, self._name, self._row = [], {}, [], None, None
        self.feed(html)
        self.text = " ".join(" ".join(self.words).split())

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.append((tag, attributes))
        if attributes.get("id", "").startswith("table-"):
            self._name = attributes["id"].removeprefix("table-")
        elif tag == "tr" and self._name:
            self._row = []
            self.tables.setdefault(self._name, []).append(self._row)
        elif tag in ("td", "th") and self._row is not None:
            self._row.append("")

    def handle_endtag(self, tag):
        if tag == "table":
            self._name = self._row = None

    def handle_data(self, data):
        self.words.append(data)
        if self._row:
            self._row[-1] += data.strip("\n")

    def count(self, tag, **attributes):
        return sum(name == tag and attributes.items() <= found.items() for name, found in self.tags)
