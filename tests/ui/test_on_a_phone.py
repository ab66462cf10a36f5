from tests.factories import add_records, make_part
from tests.ranking.fleets import WATER_SEPARATOR


def test_the_ranking_and_the_records_fit_a_phone_with_their_words_whole(visit, engineer, squadron):
    add_records(make_part("ELEMENT,PRESSURE", "AC-529F-221", 400), squadron, WATER_SEPARATOR)
    page = visit(engineer, width=390)
    for address in ("/", "/records/"):
        page.goto(address)
        table = page.locator(".table-responsive")
        assert table.evaluate("box => box.scrollWidth - box.clientWidth") == 0
        name = table.get_by_role("link", name="ELEMENT,PRESSURE").first
        assert name.evaluate("link => link.getClientRects().length") == 1
