"""A result rendered on its own, as a part page or a study would include it."""

import html
import re

from django.test import RequestFactory
from django.utils.html import strip_tags

from analysis import LifeData
from fleet.results.presenter import present, template_for
from fleet.results.subject import Subject
from fleet.samples import EXAMPLES
from fleet.ui.pages import page

RIVETS = LifeData([10, 30, 45, 49, 82, 90, 96, 100], [0, 1, 0, 1, 1, 1, 1, 0])
PUMP_HOUSING = LifeData(
    [float(line.split(",")[0]) for line in (EXAMPLES / "pump_housing.csv").read_text("utf-8").split()[1:]]
)


def respond(data, query="", headers=None, **facts):
    request = RequestFactory().get(f"/?{query}", headers=headers)
    context = present(Subject(data, **facts), request.GET)
    return page(request, template_for(request, "result_alone.html"), context)


def words(response):
    without_charts = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(strip_tags(without_charts.replace("><", "> <"))).split())


def shown(data, query="", **facts):
    return words(respond(data, query, **facts))
