from fleet.imports.models import Import
from fleet.records.models import Record
from tests.imports.uploading import log, page_of, preview, removal, removals, save, store
from tests.people import api_of

SEPARATOR, MISTYPED = "752003-7,WATER SEPARATOR", "752OO3-7,WATER SEPARATOR"


def parts_with_records():
    return len(set(Record.objects.values_list("part", flat=True)))


def answer(user, upload, word):
    [asked] = upload.summary["same_parts"]
    save(user, upload, **{f"same:{asked['key']}": word})
    assert upload.state == "accepted"


def test_a_part_like_a_stored_one_is_asked_about_and_a_yes_is_remembered(engineer):
    store(engineer, log([removal(1, part=SEPARATOR)]))
    upload = preview(engineer, log([removal(2, part=MISTYPED)]))
    question = "Is “WATER SEPARATOR (752OO3-7)” the same part as “WATER SEPARATOR (752003-7)”?"
    assert question in page_of(engineer, upload)

    answer(engineer, upload, "yes")
    assert store(engineer, log([removal(3, part=MISTYPED)])).summary["same_parts"] == []
    assert parts_with_records() == 1


def test_two_spellings_in_one_file_pool_only_on_a_yes(engineer, outsider):
    content = log([removal(1, part=SEPARATOR), removal(2, part=SEPARATOR), removal(3, part=MISTYPED)])
    answer(engineer, preview(engineer, content), "yes")
    assert parts_with_records() == 1
    assert Import.objects.get().summary["period"]["only_parts"] == [
        "752003-7"
    ]  # so it is that part's own log

    answer(outsider, preview(outsider, content), "no")
    assert len(set(Record.objects.visible_to(outsider).values_list("part", flat=True))) == 2


def test_a_preview_is_the_same_whatever_another_wing_holds(engineer, outsider):
    content = log([*removals(1), removal(2, part=MISTYPED)])

    def shown():
        upload = preview(engineer, content)
        said = api_of(engineer).get(f"/api/v1/imports/{upload.pk}/").json()["preview"]
        lists = ("parts", "problems")
        return said, [api_of(engineer).get(f"/api/v1/imports/{upload.pk}/{name}/").json() for name in lists]

    before = shown()
    store(outsider, log([removal(1, part="100-1,SECRET", interval="777 FH"), removal(2, part=SEPARATOR)]))
    assert shown() == before
