"""Days from files, their values, and what is said of them."""

import pytest

import metaseq
from metaseq import Day, InputError
from metaseq.problems.day import DayPlan
from tests.day.samples import EXAMPLE, random_day

CSPLIB = "4 2 2\n1 2\n2 3\n0 3 1 0\n1 1 0 1\n"
ROADEF = {
    "vehicles.txt": "Date;SeqRank;Ident;Paint Color;HPRC1;LPRC1\n2003 9 5;8;b;1;1;0\n"
    "2003 9 5;7;a;2;0;0\n2003 10 1;1;c;2;1;1\n2003 10 1;2;d;1;0;0\n",
    "ratios.txt": "Ratio;Prio;Ident;\n1/2;1;HPRC1;\n2/5;0;LPRC1;\n",
    "paint_batch_limit.txt": "limitation;\n10;\n",
    "optimization_objectives.txt": "rank;objective name;\n2;high_priority_level_ratio_constraints;"
    "\n1;paint_color_batches;\n",
}


def evaluate(orders, **changes):
    return metaseq.evaluate(EXAMPLE | changes, {"orders": list(orders)})


def test_the_worked_example():
    rest = {"late": 0, "low": 0, "advanced": 0}
    assert evaluate("1234").values == rest | {"high": 4, "colours": 3, "level": 1.5}
    assert evaluate("3241").values == rest | {"high": 2, "colours": 2, "level": 0.5}
    assert Day.from_dict(EXAMPLE).default_objectives() == ["late", "high", "colours", "level"]


@pytest.mark.parametrize(
    ("orders", "changes", "reason"),
    [
        ("123", {}, "lacks order '4'"),
        ("12341", {}, "repeats order '1'"),
        ("12345", {}, "no order '5'"),
        ("1324", {"launched": 2}, "'2' is launched, and must keep place 2"),
        ("1324", {"batch_limit": 1}, "places 1 to 2 are all 'red'"),
    ],
)
def test_an_infeasible_plan_has_its_reason(orders, changes, reason):
    assert reason in evaluate(orders, **changes).reason


def test_what_is_broken_is_said_with_its_places():
    late, rule = Day.from_dict(EXAMPLE).remarks(DayPlan(orders=list("1324")))
    assert "'2' at place 3 (due by 2)" in late
    assert "'roof' at most 1 in 3 is broken at places 1, 3: 3 violations" in rule
    assert "no sequence has fewer than 2" in rule


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rules": [{"when": "rof", "most": 1, "in": 3}]}, r"entry 1\), when: .* mean 'roof'"),
        ({"rules": [{"when": "roof", "most": 1, "in": 0}]}, r"entry 1\), in: must be 1 or more"),
        ({"rules": [{"when": "roof", "most": 3, "in": 1}]}, "swap `most` and `in`"),
        ({"rank": ["color"]}, "did you mean 'colours'"),
        ({"rank": ["stoppage"]}, "needs a `line`"),
        ({"launched": 5}, "5 of only 4 orders"),
        ({"orders": EXAMPLE["orders"] * 2}, "entries 1 and 5 both have the id '1'"),
        ({"line": random_day(0, 4)["line"]}, "'balance' is missing"),
        ({key: random_day(0, 4)[key] for key in ("line", "balance")}, "order '1', model"),
        (random_day(0, 4) | {"balance": {"stations": [{"front": [0]}]}}, "balance: no station"),
    ],
)
def test_mistakes_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        Day.from_dict(EXAMPLE | changes)


def test_a_csplib_file(tmp_path):
    (path := tmp_path / "cars.txt").write_text(CSPLIB)
    day = metaseq.read(path)
    assert [(rule.most, rule.width) for rule in day.rules] == [(1, 2), (2, 3)]
    assert [order.options for order in day.orders] == [("option1",)] * 3 + [("option2",)]
    assert metaseq.evaluate(day, {"orders": list("1234")}).values["high"] == 2
    path.write_text(CSPLIB.replace("0 3 1", "0 3 x"))
    with pytest.raises(InputError, match=r"cars\.txt: line 4: expected 0 or 1 for option1"):
        metaseq.read(path)


def test_a_roadef_folder(tmp_path):
    for name, text in ROADEF.items():
        (tmp_path / name).write_text(text)
    day = metaseq.read(tmp_path)
    assert [order.id for order in (*day.before, *day.orders)] == list("abcd")
    assert (len(day.before), day.rank, day.batch_limit) == (2, ("colours", "high"), 10)
    assert [(r.when, r.most, r.width, r.priority) for r in day.rules] == [
        ("HPRC1", 1, 2, "high"),
        ("LPRC1", 2, 5, "low"),
    ]
    (tmp_path / "ratios.txt").write_text(ROADEF["ratios.txt"].replace("HPRC1", "hprc1"))
    with pytest.raises(InputError, match=r"ratios\.txt: line 2: .* did you mean 'HPRC1'"):
        metaseq.read(tmp_path)
