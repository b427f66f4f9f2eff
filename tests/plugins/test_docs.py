import re

import metaseq
from metaseq import plugins
from tests.helpers import EBIKE, ROOT

PAGE = (ROOT / "docs/extending.md").read_text()


def test_the_code_in_the_guide_runs(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.S)), scope := {"__name__": "guide"})
    scope["test_my_plug_in"]()
    assert re.fullmatch(r"<Result.*setup=.*\n<Result.*back=.*\n", capsys.readouterr().out)


def test_a_line_has_the_fields_that_the_guide_promises():
    table = PAGE.split("| field | meaning |")[1].split("\n\n")[0]
    promised = {
        name for row in table.splitlines()[2:] for name in re.findall(r"`(\w+)", row.split("|")[1])
    }
    state = metaseq.read(EBIKE).kernels(["adw"], metaseq.Params()).state()
    assert len(promised) > 10
    assert [name for name in promised if not hasattr(state, name)] == []


def test_the_guide_names_all_that_is_public():
    assert [name for name in plugins.__all__ if not re.search(rf"\b{name}\b", PAGE)] == []
