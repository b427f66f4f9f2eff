"""Made-up lists of orders with options, colours, statuses, times and priorities."""

import datetime

import pytest

from metaseq import InputError
from metaseq.io.clock_times import Moment, read_breaks, read_moment
from metaseq.io.orders import read_orders
from metaseq.problems.conditions import Unit
from tests.sheets.samples import tabbed, workbook

OPTIONS = ["Roof", "Air seat", "Nav"]
BUILT = [{"Roof", "Nav"}, set(), {"Air seat"}, {"Roof"}]


@pytest.mark.parametrize("save", [workbook, tabbed])
@pytest.mark.parametrize(
    "text",
    [
        "Order | Roof | Air seat | Nav\n1 | x | | X\n2\n3 | | x\n4 | x | - |",
        "Monday\n\nVIN | ROOF | air_seat | Option: Nav\n1 | 1 | 0 | 1\n2 | 0 | 0 | 0\n3 | 0 | 1 | 0"
        "\n4 | 1 | 0 | 0",
        "Chassis | Roof | Air seat | Nav\nc1 | yes | no | Yes\nc2 | no | no | no\nc3 | no | ja | no"
        "\nc4 | TRUE | FALSE | no",
        "Order | Options\n1 | Roof, nav\n2 | none\n3 | Air seat\n4 | roof;",
        "Auftrag | Ausstattung\n1 | Roof+Nav\n2\n3 | AirSeat\n4 | Roof",
        "Order | Option 1 | Option 2\n1 | Roof | Nav\n2\n3 | | Air seat\n4 | Roof",
    ],
)
def test_options(tmp_path, save, text):
    found = read_orders(save(tmp_path, text), ["Van"], options=OPTIONS)
    assert found.units == [Unit("Van", frozenset(own)) for own in BUILT]
    assert not found.notes


def test_without_a_line_any_ticks_and_lists_are_options(tmp_path):
    text = "Order | Qty | Roof | Extras | Note\n1 | 2 | x | Nav CB | a\n2 | 1 | | cb | b"
    first, again, second = read_orders(tabbed(tmp_path, text)).units
    assert first == again == Unit(None, frozenset({"Roof", "Nav", "cb"}))
    assert second == Unit(None, frozenset({"cb"}))


def test_every_column_is_used_or_named(tmp_path, caplog):
    text = (
        "Order | Paint colour | Order status | Blocked until | Due by | Prio | Roof | Gift | Ship\n"
        "1 | Red | In progress | | | | x | x | 2030-05-14\n"
        "2 | red | QC hold | 1:30 pm | | low\n"
        "3 | Blue | not started | | 12:00 | Rush\n"
        "4 | | Blocked: no axle\n"
        "5 | Blue | Tier 2"
    )
    found = read_orders(tabbed(tmp_path, text), ["Van"], options=["Roof", "Nav"])
    seen = [(o.colour, o.launched, o.blocked, o.is_held, o.rush) for o in found.orders]
    assert seen == [
        ("Red", True, False, False, False),
        ("Red", False, True, False, False),
        ("Blue", False, False, False, True),
        (None, False, True, True, False),
        ("Blue", False, False, False, False),
    ]
    assert (found.orders[1].not_before, found.orders[2].due) == (Moment(48_600), Moment(43_200))
    assert len(found.further) == 8
    assert "carried along = 'Gift' (no task or rule names it), 'Ship'" in caplog.text
    assert all(word in " ".join(found.notes) for word in ["'Tier 2'", "'low'", "for 'Nav'"])


def test_columns_that_only_look_like_facts_are_carried_along(tmp_path):
    text = "Order | Model | Due | State | Release\n1 | A | 2030-05-14 | Ohio | 4\n2 | B | | Utah"
    assert read_orders(tabbed(tmp_path, text), ["A", "B"], options=()).facts == []


def test_a_priority_is_not_taken_for_the_only_model(tmp_path):
    found = read_orders(tabbed(tmp_path, "Order | Priority\nSO 1 a | A\nSO 2 b\n3 | B"), ["A"])
    assert [(order.id, order.rush) for order in found.orders] == [
        ("SO 1 a", True),
        ("SO 2 b", False),
        ("3", False),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Order | Options\n1 | Nav\n2 | Rof", r"B3.*unknown option 'Rof'; did you mean 'Roof'"),
        ("Order | Rooff\n1 | x", r"B1.*did you mean 'Roof'"),
        ("Order | Roof\n1 | maybe", r"B2.*type x, 1 or yes"),
        ("Order | Status\n1 | lanched", r"B2.*did you mean 'launched'"),
        ("Order | Not before\n1 | soon", r"B2.*no time of day"),
        ("Order | Due\n1 | 12:00\n2 | 25:00", r"B3.*no time of day"),
        ("Order | Roof\n1 | x\n1", "also in row 2"),
    ],
)
def test_refusals_name_the_cell(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_orders(tabbed(tmp_path, text), ["Van"], options=OPTIONS)


@pytest.mark.parametrize("cell", ["13:30", "13:30:00", "1:30 PM", "13.30 Uhr", "13h30", 0.5625])
def test_times_of_day(cell):
    assert read_moment(cell) == Moment(13.5 * 3600)


def test_dates_and_breaks():
    may = datetime.date(2030, 5, 13)
    assert read_moment("2030-05-13 00:30:00") == read_moment("13.05.2030 12:30 am") == (1800, may)
    for cell in ["5/13/2030 0:30", "13-May-2030 00:30", "May 13, 2030, 12:30 AM", 47616.0208333]:
        assert read_moment(cell) == (1800, may)
    assert read_moment("5/6/2030 1:00") == (3600, "5/6/2030")
    assert read_breaks("9:00 to 9:15; 12 pm - 1 pm") == [(32_400, 33_300), (43_200, 46_800)]
