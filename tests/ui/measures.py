"""How long and how wordy a page is, as a reader sees it."""

_PROSE = """() => {
  const controls = "button, .btn, select, label, summary, nav, .table-footer";
  const skipped = `table, .chart, .visually-hidden, ${controls}`;
  const texts = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT);
  let prose = "";
  while (texts.nextNode()) {
    const around = texts.currentNode.parentElement;
    if (!around.closest(skipped) && around.checkVisibility()) prose += " " + texts.currentNode.data;
  }
  return prose;
}"""
# Playwright's wait_for_function needs eval, which the pages' security policy forbids.
_SHRUNK = """async () => {
  const isWide = (chart) => chart.clientWidth > innerWidth;
  for (let tries = 0; tries < 300 && [...document.querySelectorAll(".main-svg")].some(isWide); tries++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}"""


def wait_for_charts_to_shrink(page):
    page.evaluate(_SHRUNK)


def words_of_prose(page):
    """Everything that is shown outside tables, charts and controls: headings and figures too."""
    return len([word for word in page.evaluate(_PROSE).split() if any(map(str.isalnum, word))])


def height(page):
    return page.evaluate("document.documentElement.scrollHeight")


def top(page, selector):
    return round(page.locator(selector).first.bounding_box()["y"])


def foot(page, selector):
    box = page.locator(selector).first.bounding_box()
    return round(box["y"] + box["height"])


def overflow(page):
    return page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth")
