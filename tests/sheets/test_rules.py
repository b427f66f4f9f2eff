"""Tables of ratio rules, all made up, in the layouts that planners use."""

import datetime

import openpyxl
import pytest

from metaseq import InputError, Line
from metaseq.io.rules import read_rules
from tests.helpers import shared

KNOWN = ["Sunroof", "Tow bar", "Heat and vent", "No badge", "Van"]
BOTH = [("Sunroof", 1, 3, "high"), ("Tow bar", 2, 5, "high")]
RANKED = [BOTH[0], ("Tow bar", 2, 5, "low")]


def read(tmp_path, text, known=KNOWN):
    (path := tmp_path / "rules.csv").write_text(text, encoding="utf-8")
    return read_rules(path, known)


def plain(found):
    return [(rule.when, rule.most, rule.width, rule.priority) for rule in found.rules]


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        ("Option,At most,In\nSunroof,1,3\nTow bar,2,5", BOTH),
        ("Rule,Max,Out of\nsunroof,1,3\n\nTOWBAR,2,5", BOTH),
        ("Plant rules\n\nFeature;Rule\nSunroof;1 in 3\nTow bar;max. 2 out of 5", BOTH),
        ("Option,Limit\nSunroof,1/3\nVan,\nTow bar,2:5", BOTH),
        ("Option,Take rate,Max,In\nSunroof,28%,1,3\nVan,9%,-,-\nTow bar,30%,2,5", BOTH),
        ("Option,Sunroof,Tow bar\nAt most,1,2\nIn,3,5", BOTH),
        ("Sunroof,1 in 3\nTow bar,2 in 5,low", RANKED),
        ("Sunroof: 1 in 3\nTow bar at most 2 in 5", BOTH),
        ("Ratio;Prio;Ident;\n1/3;1;Sunroof;\n2/5;0;Tow bar;", RANKED),
        ("No,Option,p,q,Priority\n1,Sunroof,1,3,Hard\n2,Tow bar,2,5,soft", RANKED),
    ],
)
def test_layouts(tmp_path, text, rules):
    assert plain(read(tmp_path, text)) == rules


@pytest.mark.parametrize(
    ("typed", "condition"),
    [
        ("sunroof AND NOT tow bar or van", "Sunroof & !Tow bar | Van"),
        ("not heat and vent and Sunroof", "!Heat and vent & Sunroof"),
        ("No badge && no sunroof", "No badge & !Sunroof"),
        ("!Van|Sunroof", "!Van | Sunroof"),
    ],
)
def test_conditions_in_words(tmp_path, typed, condition):
    assert read(tmp_path, f"Option,Max,In\n{typed},1,2").rules[0].when == condition


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Sunrof,1,3,", "cell A2: unknown option or model 'Sunrof'; did you mean 'Sunroof'"),
        ("Sunroof and,1,3,", "cell A2: 'Sunroof and' is no condition, as a name is missing"),
        ("Van and (Sunroof or Tow bar),1,3,", "cell A2: .* it has brackets"),
        ('"Van, Sunroof",1,3,', "cell A2: .* ',' may mean AND or OR"),
        ("Sunroof,3,1,", "cell C2: at most 3 in 1 limits nothing"),
        ("Sunroof,1,,", "cell C2: expected a whole number"),
        ("Sunroof,1.5,3,", "cell B2: expected a whole number"),
        (",1,3,", "cell A2: the rule names no option"),
        ("Sunroof,1,3,urgent", "cell D2: unknown priority 'urgent'"),
    ],
)
def test_a_fault_names_its_cell(tmp_path, row, message):
    with pytest.raises(InputError, match=f"rules.csv: {message}"):
        read(tmp_path, f"Option,At most,In,Priority\n{row}")


def test_what_a_spreadsheet_makes_of_a_typed_ratio(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "rules.xlsx"
    book.active.append(["Option", "Ratio"])
    book.active.append(["Sunroof", datetime.time(1, 3)])
    book.save(path)
    assert plain(read_rules(path, KNOWN)) == BOTH[:1]
    book.active.append(["Van", datetime.date(2030, 1, 3)])
    book.save(path)
    with pytest.raises(InputError, match=r"cell B3: .* has become a date"):
        read_rules(path, KNOWN)


def test_the_batch_limit_is_read_and_the_rest_is_named(tmp_path):
    text = "Option,Max,In,Owner\nSunroof,1,3,Ann\nMax colour batch,12\n\nNo vans after noon"
    found = read(tmp_path, text, None)
    assert (plain(found), found.batch_limit) == (BOTH[:1], 12)
    assert "'Owner'" in found.notes[0]
    assert "'No vans after noon' (cell A5)" in found.notes[1]


def test_rules_among_other_sheets():
    found = read_rules(shared("sheets/plant/truck.xlsx"), None)
    assert [rule[:3] for rule in plain(found)] == [
        ("Sunroof", 1, 3),
        ("Sleeper", 2, 3),
        ("Beacon", 1, 5),
    ]
    assert (found.batch_limit, found.notes) == (15, [])
    assert read_rules(shared("sheets/plant/truck-orders.xlsx"), None) == ((), None, [])


def test_a_line_keeps_its_rules_and_checks_their_words():
    rule = {"when": "roof", "most": 1, "in": 3, "priority": "low"}
    data = {"demand": {"A": 1}, "tasks": [{"id": 1, "time": 1}], "take_rates": {"roof": 0.2}}
    assert Line.from_dict(data | {"rules": [rule]}).to_dict()["rules"] == [rule]
    with pytest.raises(InputError, match=r"rules \(entry 1\), when: .* did you mean 'roof'"):
        Line.from_dict(data | {"rules": [rule | {"when": "rof"}]})


def test_times_in_a_list_of_orders_are_no_ratios(tmp_path):
    assert read(tmp_path, "Order,Due\nT1,6:30\nT2,7:15").rules == ()
