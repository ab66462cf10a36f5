import json
import math

import pytest

from fleet.cli.main import main
from fleet.samples import LOGS
from tests.support import DATA

# Figures published by the DAE, or computed from its logs with SciPy.
EXPECTED = json.loads((DATA / "logs_expected.json").read_text(encoding="utf-8"))
F16, C130 = LOGS / "f16_102sqn.csv", LOGS / "c130h_601sqn.csv"


@pytest.fixture
def rank(capsys):
    def run(*arguments):
        assert main(["rank", *map(str, arguments), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def rivets(tmp_path):
    states = {10: "S", 30: "F", 45: "S", 49: "F", 82: "F", 90: "F", 96: "F", 100: "S"}
    rows = [f"R-1,RIVET,100 FH,{age},{state}" for age, state in states.items()]
    (tmp_path / "rivets.csv").write_text("\n".join(["Part_Number,Description,Interval,TSO,F/S", *rows]))
    return tmp_path / "rivets.csv"


@pytest.mark.parametrize(
    "log", [F16, C130, DATA / "f16_102sqn.xlsx", DATA / "c130h_601sqn.xlsx"], ids=lambda log: log.name
)
def test_the_sample_logs_give_the_published_figures(rank, log):
    result, expected = rank(log), EXPECTED[log.stem]
    assert result["rows"] == expected["rows"]
    parts = {tuple(part["part_numbers"]): part for part in result["parts"]}
    assert len(parts) == len(expected["parts"])
    for wanted in expected["parts"]:
        found = parts[tuple(wanted["part_numbers"])]
        assert found["unit"] == wanted["unit"]
        for name in wanted.keys() - {"part_numbers", "unit"}:
            assert found[name] == (wanted[name] and pytest.approx(wanted[name], rel=2e-6)), name
    betas = [part["beta"] or math.inf for part in result["parts"]]
    assert betas == sorted(betas)


def test_several_logs_rank_together_and_a_repeated_one_counts_once(rank):
    result = rank(F16, C130, DATA / "f16_102sqn.xlsx")
    verdicts = {part["part_numbers"][0]: part["verdict"] for part in result["parts"]}
    assert (result["rows"], result["duplicates"], len(verdicts)) == (131, 50, 15)
    assert [verdicts[number] for number in ("746451-5", "27910-9", "752003-7", "733872-2", "49131-1")] == [
        *("infant-mortality", "wear-out", "inconclusive", "inconclusive", None)
    ]


def test_suspensions_count_unless_they_are_left_out(rank, rivets):
    # The DAE's rivets, censored and not.
    assert rank(rivets)["parts"][0]["beta"] == pytest.approx(1.929418162)
    assert rank(rivets, "--failures-only")["parts"][0]["beta"] == pytest.approx(2.014639082)


def test_survivors_of_one_squadrons_log_do_not_complete_anothers(rank, rivets, tmp_path):
    rivets.write_text("TCI UNSCHEDULED C-130H 601SQDN\n" + rivets.read_text())
    other = tmp_path / "other.csv"
    other.write_text(
        "TCI UNSCHEDULED C-130H 602SQDN\nPart_Number,Description,Interval,TSO\nR-1,RIVET,100 FH,7"
    )
    assert rank(rivets)["parts"][0]["survivors_known"]
    assert not rank(rivets, other)["parts"][0]["survivors_known"]


def test_the_table_is_readable_and_problems_go_to_standard_error(capsys):
    assert main(["rank", str(C130)]) == 0
    printed = capsys.readouterr()
    assert "1.2148  2,456.22  -2,543.78" in printed.out
    assert "row 28, column Install Date" in printed.err


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "empty"), (b"%PDF-1.7\n", "PDF"), (b"Part_Number,Description\n1,PUMP", "TSO")],
)
def test_a_file_that_gives_no_result_exits_1_with_the_cause(capsys, tmp_path, content, cause):
    (tmp_path / "log.csv").write_bytes(content)
    assert main(["rank", str(tmp_path / "log.csv")]) == 1
    printed = capsys.readouterr()
    assert (printed.out, cause in printed.err, "log.csv" in printed.err) == ("", True, True)


def test_a_wrong_call_exits_2():
    with pytest.raises(SystemExit, match="2"):
        main(["rank"])


@pytest.mark.parametrize(
    ("row", "known"),
    [
        ("40,,CANN FROM 106", False),
        ("40,2020-03-15,", False),
        ("95,2020-03-15,", True),
        ("40,,", False),
        ("95,,CANN FROM 106", False),
        ("100,,TIME EXPIRED; NO DEFECT", True),
        ("95,,ครบอายุ", True),
        ("40,,TIME EXPIRED", False),
    ],
)
def test_one_early_removal_marked_s_does_not_pass_for_the_survivors(rank, tmp_path, row, known):
    failures = [f"R-1,100 FH,F,{age},," for age in (30, 49, 82)]
    lines = ["Part_Number,Interval,F/S,TSO,Removal Date,Note", *failures, f"R-1,100 FH,S,{row}"]
    (tmp_path / "log.csv").write_text("\n".join(lines))
    (part,) = rank(tmp_path / "log.csv")["parts"]
    assert (part["suspensions"], part["survivors_known"]) == (1, known)


def test_the_readers_own_decisions_are_shown(rank):
    assert any("day" in decision.lower() for decision in rank(C130)["decisions"])


def test_a_decision_that_holds_for_several_files_is_printed_once(tmp_path, capsys):
    logs = [tmp_path / f"{name}.csv" for name in "abc"]
    for age, log in enumerate(logs, start=1):
        log.write_text(f"Part_Number,Interval,TSO\nR-1,100 FH,{age}0")
    assert main(["rank", *map(str, logs)]) == 0
    printed = capsys.readouterr().out
    assert printed.count("Ages are read from") == 1
    assert "a.csv and 2 others: Ages are read from “TSO”." in printed
    assert "Rejected: 0." in printed


def test_a_missing_file_is_named_once(capsys):
    assert main(["rank", "absent.csv"]) == 1
    assert capsys.readouterr().err.count("absent.csv") == 1
