"""A made-up line with take rates in the workbench."""

import json

import pytest

from tests.workbench.client import Tab

VAN = b"""Task,Time,Option,Predecessors
1,30,,
2,24,Sunroof,1
3,25,,1
4,10,Tow bar,3
5,35,,2;4

Option,Take rate
Sunroof,25%
Tow bar,50%

Takt,45
Drift,20
Units a day,40
"""


@pytest.mark.parametrize(
    "settings", [{}, {"question": "both", "stations": 3}, {"question": "takt"}]
)
def test_it_is_planned_changed_and_planned_again(server, settings):
    tab = Tab.open(server, "van.csv", VAN)
    assert tab.state["form"]["demand"] == [["A", 40]]
    assert "about 101 of work" in tab.state["form"]["facts"][0]
    assert tab.plan(**settings)["floor"]["holds"]
    roof = tab.line["tasks"][tab.task("2")]
    assert (roof["times"], roof["when"], len(tab.line["bases"])) == ([24], "Sunroof", 1)
    tab.act("pin_task", task=0, on=True)
    assert tab.plan(stay="shown")["floor"]["holds"]
    moved = tab.act("move", task=4, zone=0)["plan"]
    assert "Only a search tries other days" in moved["notes"][0]
    tab.act("undo")
    assert b"does not sequence options" in tab.attempt("sequence").body
    assert tab.get("/launches").data["rows"][0][2:4] == ["Model", "Options"]


def test_a_result_opens_with_the_demand_of_its_models(server):
    tab = Tab.open(server, "van.csv", VAN)
    tab.plan()
    result = tab.get("/files/result").data
    assert len(result["instance"]["demand"]) == 4
    form = Tab.open(server, "van.json", json.dumps(result).encode()).state["form"]
    assert (form["demand"], form["hasVariants"]) == ([["A", 40]], True)
