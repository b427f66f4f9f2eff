import ast
import itertools
import pickle
import re
from dataclasses import replace

import numpy as np
import pytest

import metaseq
from metaseq import plugins
from metaseq.algorithms.registry import GENERIC
from tests.helpers import EBIKE, ROOT
from tests.line.samples import every_plan, non_dominated, random_line, worked
from tests.nsga2.test_solve import EXAMPLES, assert_true_values
from tests.plugins.examples import (
    car_sequencing,
    module_from,
    overtime_problem,
    reverse_move,
    small_overtime,
    tool_objective,
)

BOTH = pytest.mark.parametrize("algorithm", ["mosa", "nsga2"])
REVERSE, TOOLS = reverse_move.REVERSE, tool_objective.TOOLS_TO_BUY


def front(problem, **keywords):
    result = metaseq.solve(problem, **{"moves": 30_000, "threads": 2} | keywords)
    return np.unique(result.values.round(7), axis=0)


def tools_of(line, plan):
    tool = {task.id: number % tool_objective.TOOLS for number, task in enumerate(line.tasks)}
    return sum(len({tool[task] for task in s.front + s.back}) for s in plan.stations)


@pytest.mark.parametrize("path", sorted((ROOT / "operators").glob("*.py")), ids=lambda p: p.stem)
def test_an_example_is_short_and_uses_only_public_names(path):
    source = path.read_text()
    assert len(source.splitlines()) <= 100
    assert set(re.findall(r"plugins\.(\w+)", source)) <= set(plugins.__all__)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("metaseq"):
            assert node.module in ("metaseq", "metaseq.plugins")
            assert {alias.name for alias in node.names} <= {"plugins", *plugins.__all__}


@pytest.mark.parametrize(
    "example", [reverse_move, tool_objective, overtime_problem, car_sequencing]
)
def test_an_example_runs(example, capsys):
    example.main()
    assert re.search(r"checked: \d+\nmosa <Result.*\nnsga2 <Result", capsys.readouterr().out)


@BOTH
def test_the_new_move_alone_finds_the_best_sequence(algorithm):
    line = metaseq.Line(**worked(demand={"A": 7, "B": 5}))
    alone = plugins.extend(line, moves=[replace(REVERSE, share=1)])
    drawn = [move.name for move in alone.kernels(["prv"], metaseq.Params()).moves if move.share]
    assert drawn == ["reverse"]
    best = front(line, objectives="prv", algorithm="sa")
    assert front(alone, objectives="prv", algorithm=algorithm) == pytest.approx(best)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_new_move_suits_every_kind_but_a_day(path):
    if metaseq.read(path).kind == "day":
        with pytest.raises(metaseq.InputError, match="a day takes no plug-ins"):
            metaseq.solve(plugins.extend(path, moves=[REVERSE]))
        return
    problem = plugins.extend(path, moves=[REVERSE])
    assert plugins.check(problem, steps=10)["reverse"] > 0
    assert_true_values(metaseq.solve(problem, moves=5000, threads=1))


@BOTH
@pytest.mark.parametrize("names", [["tools", "adw"], ["usage", "tools"], ["tools"]], ids=str)
def test_the_new_objective_gives_the_enumerated_front(algorithm, names):
    line = next(
        line
        for line in (
            random_line(seed, tasks=7, stations=2, models=2, units=2) for seed in range(99)
        )
        if (len(line.tasks), line.stations, len(line.models)) == (7, 2, 2)
    )
    rows = (
        line.evaluate(plan).values | {"tools": tools_of(line, plan)}
        for plan in map(line.decode, every_plan(line))
    )
    truth = non_dominated([[row[name] for name in names] for row in rows])
    extended = plugins.extend(line, objectives=[TOOLS])
    assert front(extended, objectives=names, algorithm=algorithm) == pytest.approx(truth)


@BOTH
@pytest.mark.parametrize(
    "names", [["cost", "overtime"], ["overtime", "cost"], ["overtime"]], ids=str
)
def test_the_new_problem_gives_the_enumerated_front(algorithm, names):
    problem, rows = small_overtime(), []
    for workers in itertools.product(range(3), repeat=6):
        busy = np.bincount(workers, problem.hours[range(6), workers], 3)
        values = {"cost": busy @ problem.wage, "overtime": np.maximum(busy - 8, 0).sum()}
        rows.append([values[name] for name in names])
    assert front(problem, objectives=names, algorithm=algorithm) == pytest.approx(
        non_dominated(rows)
    )


def test_a_new_problems_result_saves_and_serves_as_a_start(tmp_path):
    problem, path = small_overtime(), tmp_path / "result.json"
    result = metaseq.solve(problem, moves=5000, output=path)
    again = metaseq.solve(problem, moves=10, start=path)
    assert again.start.vector == result.recommended.vector
    assert metaseq.evaluate(problem, path).values == pytest.approx(result.recommended.values)
    assert "6" in metaseq.evaluate(problem, {"vector": [0, 1]}).reason
    assert "refuses" in metaseq.evaluate(problem, {"vector": [0, 1, 2, 0, 1, 99]}).reason
    with pytest.raises(metaseq.InputError, match="vector"):
        metaseq.evaluate(problem, {"vector": ["A"]})


def test_an_extended_line_is_still_a_line(tmp_path):
    plain = metaseq.read(EBIKE)
    line = plugins.extend(plugins.extend(plain, moves=[REVERSE]), objectives=[TOOLS])
    assert "tools" not in plain.objectives()
    assert line.to_dict() == plain.to_dict()
    result = metaseq.solve(line, stations=3, moves=5000, output=tmp_path / "result.json")
    assert isinstance(result.instance, metaseq.Line)
    assert result.objectives == ["adw", "usage", "setup", "tools"]
    assert_true_values(result)
    assert result.recommended.values["tools"] == tools_of(line, result.recommended)
    assert metaseq.read_result(tmp_path / "result.json").front == result.front
    copy = pickle.loads(pickle.dumps(line))
    assert (copy.objectives(), copy.extra_moves[0].name) == (line.objectives(), "reverse")
    with pytest.raises(metaseq.InputError, match=f"from: {', '.join(GENERIC)}$"):
        metaseq.solve(line, algorithm="exact")


@plugins.kernel
def first_of_the_rest(state, data):
    """Rules out all plans but those whose first two units are of model 0."""
    return np.inf if state.sequence[0] or state.sequence[1] else float(state.sequence[2])


@BOTH
def test_where_random_plans_are_infeasible_the_start_stands_in(algorithm):
    objective = plugins.ExtraObjective("third", first_of_the_rest)
    line = plugins.extend(worked(demand={"A": 2, "B": 201}), objectives=[objective])
    stations = [{"front": ["1"]}, {"front": ["2", "3", "4"]}]
    start = {"sequence": ["A"] * 2 + ["B"] * 201, "stations": stations}
    result = metaseq.solve(line, algorithm=algorithm, moves=5000, start=start, threads=1)
    assert {tuple(plan.sequence[:2]) for plan in result.front} == {("A", "A")}
    assert result.values[:, 0].min() < result.start.values["adw"]
    backwards = start | {"sequence": start["sequence"][::-1]}
    assert metaseq.evaluate(line, backwards).values["third"] == np.inf
    with pytest.raises(metaseq.InfeasibleError, match="ruled out by 'third'"):
        metaseq.solve(line, algorithm=algorithm, moves=10, start=backwards)


@pytest.mark.parametrize("names", [["usage", "tools"], ["tools"], ["adw", "tools"]], ids=str)
def test_plug_ins_keep_the_floors_rules_on_a_line_that_is_sized(names):
    plain = metaseq.read(EBIKE)
    ids = [task.id for task in plain.tasks]
    plain = plain.replace(stations=None, apart=[ids[:2]], together=[ids[-2:]])
    line = plugins.extend(plain, [REVERSE], [TOOLS])
    result = metaseq.solve(line, objectives=names, algorithm="nsga2", moves=50_000, threads=1)
    assert_true_values(result)
    for plan in result.front:
        assert metaseq.evaluate(line, plan).values["tools"] == tools_of(line, plan)
    assert plugins.check(result.instance, objectives=names, steps=20)["reverse"] > 0


@pytest.mark.parametrize("layout", ["u", "straight"])
def test_plug_ins_work_with_walking_varying_times_shared_tasks_and_groups(layout):
    tasks = [task | {"sd": 1.5} for task in metaseq.read(EBIKE).to_dict()["tasks"]]
    tasks[3]["workers"] = 2
    for task in tasks[4:9]:
        task["group"] = "drive"
    plain = metaseq.read(EBIKE).replace(tasks=tasks, walk=4, confidence=0.9, layout=layout)
    line, names = plugins.extend(plain, [REVERSE], [TOOLS]), ["adw", "peak", "scatter", "tools"]
    assert plugins.check(line, objectives=names, steps=20)["reverse"] > 0
    result = metaseq.solve(line, objectives=names, moves=20_000, threads=1)
    for plan in result.front[::10]:
        values = plain.evaluate(plan).values | {"tools": tools_of(line, plan)}
        assert plan.values == pytest.approx({name: values[name] for name in names})


def test_an_objective_may_be_called_scatter_on_a_line_without_groups(tmp_path):
    plain = metaseq.read(EBIKE)
    plain = plain.replace(apart=[[task.id for task in plain.tasks[:2]]])
    line = plugins.extend(plain, objectives=[replace(TOOLS, name="scatter")])
    result = metaseq.solve(line, objectives="scatter,adw", moves=5000, output=tmp_path / "r.json")
    assert [p.values["scatter"] for p in result.front] == [tools_of(line, p) for p in result.front]
    assert metaseq.read_result(tmp_path / "r.json").meanings["scatter"] == TOOLS.meaning


def test_car_sequencing_finds_the_enumerated_optimum():
    cars = [1, 4, 4, 5, 5, 6, 0]

    def excess(order):
        return sum(
            max(sum(option in car_sequencing.MODELS[m][0] for m in order[k : k + window]) - most, 0)
            for option, (most, window) in car_sequencing.RULES.items()
            for k in range(len(order) - window + 1)
        )

    problem = plugins.sequence_problem(np.bincount(cars), [car_sequencing.EXCESS], [REVERSE])
    best = metaseq.solve(problem, moves=20_000).recommended
    assert sorted(best.vector) == sorted(cars)
    least = min(map(excess, set(itertools.permutations(cars))))
    assert best.values["excess"] == excess(best.vector) == least > 0
    assert "item 0 7 times, not 1" in metaseq.evaluate(problem, {"vector": [0] * 7}).reason


@plugins.kernel
def steps_taken(state, data):
    total = state.sequence[0] * 1.0
    for place in range(1, len(state.sequence)):
        total += abs(state.sequence[place] - state.sequence[place - 1])
    return total


@pytest.mark.parametrize("algorithm", ["sa", "nsga2"])
def test_a_number_of_items_gives_a_permutation(algorithm):
    problem = plugins.sequence_problem(12, [plugins.ExtraObjective("path", steps_taken)])
    result = metaseq.solve(problem, algorithm=algorithm, moves=100_000)
    assert result.recommended.vector == list(range(12))


def test_the_shares_of_plug_in_moves_are_parameters_and_can_be_tuned():
    line = plugins.extend(worked(demand={"A": 7, "B": 5}), [REVERSE])

    def share(**params):
        moves = line.kernels(["prv"], metaseq.Params(**params)).moves
        moves = [move for move in moves if move.pricing.part == "sequence"]
        return next(m.share for m in moves if m.name == "reverse") / sum(m.share for m in moves)

    assert [share(), share(shares={"reverse": 0.8})] == pytest.approx([0.3, 0.8])
    with pytest.raises(metaseq.InputError, match="did you mean 'reverse'"):
        share(shares={"revers": 0.8})
    study = metaseq.tune(line, objectives="prv", trials=3, seeds=1, moves=500)
    first, second, _ = study.trials
    assert (first.params["shares.reverse"], "shares" in first.user_attrs["params"]) == (0.3, False)
    tried = second.params["shares.reverse"]
    assert share(**second.params) == pytest.approx(tried) != 0.3
    assert second.user_attrs["params"]["shares"] == {"reverse": tried}


def test_an_edited_plug_in_runs_its_new_code(tmp_path):
    """Even where the edit is to a kernel that it calls, in another file."""
    (tmp_path / "mine.py").write_text(
        "import helper\nfrom metaseq import plugins\n"
        "@plugins.kernel\ndef value(state, data):\n    return helper.number()\n"
    )
    for number in (1, 2):
        (tmp_path / "helper.py").write_text(
            f"from metaseq import plugins\n@plugins.kernel\ndef number():\n    return {number}\n"
        )
        module_from(tmp_path / "helper.py")
        objective = plugins.ExtraObjective("mine", module_from(tmp_path / "mine.py").value)
        line = plugins.extend(worked(), objectives=[objective])
        assert front(line, objectives="mine", moves=10) == [[number]]
