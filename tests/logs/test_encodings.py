"""A guessed encoding that gives implausible text is questioned."""

import pytest

from analysis.messages import InputError
from fleet.cli.reading import read_answered_data_sheet, read_answered_log
from fleet.logs import ReadOptions
from tests.logs.writing import HEADER, PUMPS, SAMPLE_LOGS, as_csv, read

# "Hydraulic pump leaks oil", "bearing worn" and "seal damaged".
FOREIGN = [
    ("gb18030", ["液压泵漏油", "轴承磨损", "密封件损坏"]),
    ("cp950", ["液壓泵漏油", "軸承磨損", "密封件損壞"]),
    ("cp932", ["油圧ポンプ油漏れ", "軸受摩耗", "シール損傷"]),
    ("cp932", ["ポンプ", "ベアリング", "シール"]),
    ("euc-jp", ["油圧ポンプ油漏れ", "軸受摩耗", "シール損傷"]),
    ("cp949", ["유압 펌프 누유", "베어링 마모", "씰 손상"]),
    ("cp1251", ["течь гидронасоса", "износ подшипника", "повреждено уплотнение"]),
]


def noted(notes, encoding):
    rows = [[*pump, note] for pump, note in zip(PUMPS, notes, strict=False)]
    return as_csv([[*HEADER, "Note"], *rows], encoding=encoding)


@pytest.mark.parametrize(("encoding", "notes"), FOREIGN)
def test_another_code_page_is_never_misread_in_silence(encoding, notes):
    content = noted(notes, encoding)
    try:
        said = [str(problem.message) for problem in read_answered_log(content, ReadOptions()).problems]
    except InputError as error:  # some bytes mean nothing in cp1252
        said = [str(error.message)]
    assert any("--encoding" in text for text in said)

    log = read(content, encoding=encoding)
    assert ([row.note for row in log.rows], log.questions) == (notes, [])


def test_the_question_offers_the_right_encoding_and_any_answer_settles_it():
    content = noted(FOREIGN[0][1], "gb18030")
    log = read(content)
    [question] = log.questions
    assert (question.key, question.assumed, log.refusal) == ("encoding", log.encoding, None)
    assert {"gb18030", log.encoding} <= {choice.value for choice in question.choices}
    for choice in question.choices:
        assert (
            read(content, encoding=ReadOptions().answered("encoding", choice.value).encoding).questions == []
        )


def test_garbled_headers_are_blamed_on_the_encoding():
    assert (
        read(as_csv([["零件号", "使用时间"], ["A", 5]], encoding="gb18030")).refusal.code
        == "doubtful-encoding"
    )


def test_a_data_sheet_warns_too():
    content = as_csv([["time", "mode"], [5, "轴承磨损"], [7, "密封件损坏"]], encoding="gb18030")
    [problem] = read_answered_data_sheet(content, ReadOptions()).problems
    assert (problem.message.code, "--encoding" in str(problem.message)) == ("doubtful-encoding", True)


@pytest.mark.parametrize(
    ("encoding", "notes"),
    [
        ("cp874", ["มีน้ำในระบบ", "ปั๊มรั่ว ฯลฯ", "ซ่อมครั้งที่๒ เมื่อ ๓๑ ม.ค."]),
        ("cp874", ["รั่ว", "31-ม.ค.-12", "๑๒๓ ชม."]),
        ("cp1252", ["Fuite à 90°, pièce cassée", "Größe geändert, Öl", "corrosão, inspeção"]),
        ("cp1252", ["“leak” – ½” crack…", "±5 µm, 20 °C", "l’été, «déjà»"]),
    ],
)
def test_thai_and_western_text_raise_no_question(encoding, notes):
    log = read(noted(notes, encoding))
    assert ([row.note for row in log.rows], log.questions) == (notes, [])


@pytest.mark.parametrize("path", SAMPLE_LOGS[:2])
def test_the_sample_logs_in_cp874_raise_no_question(path):
    assert read(path.read_text("utf-8-sig").encode("cp874", "replace")).questions == []
