"""Markup and a formula in every text that a user can enter."""

import csv
import io
import re
from email.message import Message
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.browser import wait_for_charts
from tests.security.answers import content_of, is_page, parts_of, table_downloads
from tests.security.tables import PAGES
from tests.security.world import World, rolled_back

# Ends an attribute and opens a tag, in HTML, XML and Plotly. "zq" finds it again, whatever became of it.
MARKUP = "'><b>zq"
# An entity, Plotly's template, and a code of Excel's page header.
TAIL = "&lt;%{x}&F"
STARTS = {"serial": "+", "position": "-", "aircraft": "@"}
SHOWN = "wing squadron user type number part serial position aircraft mode note file sheet exclusion token "
SHOWN += "root_cause action owner review study remark unit school trainee answer"
IN_CHARTS = {"part", "squadron", "serial", "note", "position", "study", "unit"}

# Of a copy: the page may be about to draw a chart from one of the scripts.
PAGE_TEXT = """() => {
    const copy = document.documentElement.cloneNode(true);
    copy.querySelectorAll('script, .chart-plot').forEach((each) => each.remove());
    return copy.textContent;
}"""
# Gives what every label and hover of the page's charts reads.
CHART_TEXTS = """async () => {
  const texts = [];
  for (const plot of document.querySelectorAll(".chart-plot")) {
    const read = () => texts.push(...[...plot.querySelectorAll("svg text")].map((each) => each.textContent));
    read();
    for (const [curveNumber, trace] of plot.data.entries()) {
      if (!/zq/i.test(JSON.stringify(trace))) continue;
      const hovers = [trace.hovertext].flat();
      const marked = [...hovers.keys()].filter((place) => /zq/i.test(hovers[place])).slice(0, 8);
      for (const pointNumber of marked.length ? marked : [0]) {
        Plotly.Fx.hover(plot, [{ curveNumber, pointNumber }]);
        await new Promise((resolve) => setTimeout(resolve, 100));  // Plotly throttles hovers
        read();
      }
    }
  }
  return texts;
}"""


def planted(readers, what):
    if what == "login":
        return "@SUM-1+1"  # all that a user name may hold
    if what == "file":
        return f"={MARKUP}{what}{TAIL.replace('&', '&amp;')}"  # Django unescapes an uploaded file's name
    if what in ("sheet", "unit"):
        return f"={MARKUP}{what}{TAIL}"  # these are short
    # The end is what makes XlsxWriter take a chart's title for a reference to a cell.
    return f'{STARTS.get(what, "=")}"{MARKUP}{what}{TAIL}{readers}!A1'


@pytest.fixture
def world(transactional_db):
    return World(planted)


def visits(world):
    """Each page and download, with the role that is shown most of it."""
    for rule in PAGES:
        is_shown = rule.method == "GET" or "workbook" in rule.address
        if is_shown and rule.who and rule.status == 200 and "health" not in rule.address:
            yield rule, "engineer" if rule.address == "/tokens/" else min(rule.who)


def found_whole(text):
    return set(re.findall(rf"{MARKUP}(\w+){re.escape(TAIL.lower())}", text.lower()))


def kinds_in(source):
    return set(re.findall(r"zq([a-z_]+)", source.lower()))


def assert_intact(text, place):
    """Markup that was obeyed, stripped or escaped twice is no longer before its "zq"."""
    assert not re.findall(rf".{{0,30}}(?<!{MARKUP[:-2]})zq.{{0,30}}", text.lower()), place


def test_pages_and_charts_show_it_as_typed(world, visit):
    page, shown, charted = visit(), set(), set()
    for rule, role in visits(world):
        if rule.method != "GET" or not is_page(answer := rule.send(world, world.browser(role))):
            continue
        if "<html" not in answer.text:
            continue  # a piece, which its page fetches
        assert "<b>zq" not in answer.text.lower(), rule
        figures = "".join(re.findall(r"application/json[^>]*>(.*?)</script>\s*</figure>", answer.text))
        # Chromium is slow, so it gets only the pages that have a text in a new place.
        fetches_chart = rule.address == "/?tab=chart"
        if not fetches_chart and kinds_in(answer.text) <= shown and kinds_in(figures) <= charted:
            continue
        page.context.clear_cookies()
        cookies = world.cookies[role].items()
        page.context.add_cookies(
            [
                {"name": name, "value": each.value, "domain": "localhost", "path": "/"}
                for name, each in cookies
            ]
        )
        page.goto(rule.url(world))
        if fetches_chart or kinds_in(figures):
            wait_for_charts(page)
            labels = "\n".join(page.evaluate(CHART_TEXTS))
            assert_intact(labels, rule)
            charted |= found_whole(labels)
        # A piece still on its way would be fetched as the next role.
        page.wait_for_selector(".htmx-request", state="detached")
        text = page.evaluate(PAGE_TEXT)
        assert_intact(text, rule)
        shown |= found_whole(text)
    assert (set(SHOWN.split()) - shown, IN_CHARTS - charted) == (set(), set())


def cells_of_workbook(content, place):
    for name, part in parts_of(content).items():
        for element in ElementTree.fromstring(part).iter():
            # A formula of a cell or a chart may name a part's sheet, in quotes, and nothing else of a user's.
            if element.tag.endswith("}f") and element.text:
                assert "zq" not in re.sub(r"'(?:[^']|'')+'!", "", element.text).lower(), (place, name)
    book = openpyxl.load_workbook(io.BytesIO(content))
    cells = [
        cell for sheet in book for row in sheet.iter_rows() for cell in row if isinstance(cell.value, str)
    ]
    assert not [cell for cell in cells if cell.data_type == "f" and "SUM-1" in cell.value], place
    return [cell.value for cell in cells if cell.data_type != "f"]


def cells_of_csv(content, place):
    cells = [cell for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for cell in row]
    assert not [cell for cell in cells if re.match(r"[=@]|[+-](?![\d.]+(e[+-]?\d+)?$)", cell)], place
    return cells


def downloads(world, language):
    """Checks each page on the way, and gives each kind of table once."""
    seen = set()
    for rule, role in visits(world):
        with rolled_back():
            answer = rule.send(world, world.browser(role), **{"Accept-Language": language})
        assert answer.status_code == 200, rule
        if is_page(answer):
            assert "<b>zq" not in answer.text.lower(), rule
            assert "<html" not in answer.text or f'lang="{language}"' in answer.text, rule
            for link in table_downloads(answer.text):
                if (kind := re.sub(r"\d+|\?.*(?=download=)", "", link)) not in seen:
                    seen.add(kind)
                    yield link, world.browser(role).get(link, headers={"Accept-Language": language})
        elif answer.streaming:
            yield rule, answer


def test_in_thai_every_page_renders_and_every_download_keeps_it_as_text(db):
    world, kept = World(planted), {"csv": set(), "xlsx": set()}
    for place, answer in downloads(world, "th"):
        header = Message()
        header["Content-Disposition"] = answer["Content-Disposition"]
        assert header.get_content_disposition() == "attachment", place
        name, _, kind = header.get_filename().rpartition(".")
        assert kind in kept and not re.search(r'[\\/:*?"<>|]', name), (place, name, kind)
        cells = (cells_of_csv if kind == "csv" else cells_of_workbook)(content_of(answer), place)
        assert_intact("\n".join(cells), place)
        kept[kind] |= found_whole("\n".join(cells))
    in_tables = set(SHOWN.split()) - {"remark", "answer", "owner", "action"}
    assert kept["csv"] >= in_tables
    assert kept["xlsx"] >= in_tables
