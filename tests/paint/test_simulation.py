"""The simulation, against one that follows every body."""

import json
import math
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import metaseq
from metaseq import Paint
from metaseq.problems.estimates import Estimate
from metaseq.problems.paint.shop import Buffer, draw_supply, paint_order
from metaseq.problems.paint.simulation import Simulation
from tests.helpers import EBIKE, ROOT, assert_refused, cli, load_json
from tests.paint.samples import EXAMPLE, random_line

VANS = ROOT / "problems" / "vans-paint.toml"
QUICK = {"periods": 4, "replications": 3, "moves": 3000}


def body_by_body(supply, sequences, rates):
    """For each period: the mean stock, the wait, the new rates, and where the bodies are."""
    bodies = sorted(zip(supply.arrivals.tolist(), supply.models.tolist(), strict=True))
    unused, now = list(bodies), -1
    for sequence in sequences:
        opened, stocks = now, []
        for model in sequence:
            body = next(body for body in unused if body[1] == model)
            unused.remove(body)
            now = max(now + 1, body[0])
            stocks.append(sum(arrival <= now + 1e-9 for arrival, _ in unused))
        rates = list(rates)
        for model, rate in enumerate(rates):
            came = [time for time, m in bodies if m == model and opened < time <= now]
            kept = sum(m == model and opened < time <= now for time, m in unused)
            shown = [j / math.ceil(time - opened) for j, time in enumerate(came, 1)]
            rates[model] = np.mean([rate, *shown[len(shown) - kept :]])
        correcting = sum(left <= now < back for left, back in enumerate(supply.arrivals))
        yield np.mean(stocks), now - opened - len(sequence), rates, stocks[-1], correcting


@given(st.integers(0, 2**32))
def test_the_buffer_equals_a_simulation_of_every_body(seed):
    tables, rng = random_line(seed).tables, np.random.default_rng(seed)
    supply = draw_supply(tables, 5, rng)
    sequences = [rng.permutation(paint_order(tables.units)) for _ in range(5)]
    buffer, rates = Buffer(tables, supply), tables.rates
    truths = body_by_body(supply, sequences, rates)
    for sequence, (stock, wait, new_rates, stocked, correcting) in zip(
        sequences, truths, strict=True
    ):
        assert buffer.run_period(sequence) == pytest.approx((stock, wait), abs=1e-9)
        rates, bodies = buffer.updated(rates), buffer.bodies()
        assert rates.tolist() == pytest.approx(new_rates)
        assert (bodies["in_stock"], bodies["in_correction"]) == (stocked, correcting)
        assert bodies["painted"] == bodies["used"] + stocked + correcting


def test_defects_and_corrections_are_drawn_as_stated():
    tables = Paint(**EXAMPLE | {"correction": 20}).tables
    supply = draw_supply(tables, 10_000, np.random.default_rng(0))
    times = (supply.arrivals - np.arange(len(supply.arrivals))) * 5
    assert supply.defective.mean() == pytest.approx(0.2, abs=0.01)
    assert not times[~supply.defective].any()
    quantiles = np.quantile(times[supply.defective], [0, 0.25, 0.5, 1])
    assert quantiles == pytest.approx([15, 17.5, 20, 25], abs=0.2)


def test_a_line_in_the_paint_shops_order_needs_no_stock():
    tables = metaseq.read(VANS).replace(defect_rate=0).tables
    buffer = Buffer(tables, draw_supply(tables, 1, np.random.default_rng(0)))
    assert buffer.run_period(paint_order(tables.units)) == (0, 0)


@pytest.mark.parametrize("defect_rate", [0, 0.2, 1])
def test_no_body_is_lost(defect_rate):
    simulation = metaseq.simulate(metaseq.read(VANS).replace(defect_rate=defect_rate), **QUICK)
    for policy in simulation.policies.values():
        for run in policy.runs:
            assert run.used == 4 * 60
            assert run.painted == run.used + run.in_stock + run.in_correction
            assert run.corrections == pytest.approx(defect_rate * run.painted, rel=0.5, abs=0)
            assert run.in_correction <= run.corrections


def test_both_policies_meet_the_same_defects():
    simulation = metaseq.simulate(Paint(**EXAMPLE), demand="A=20", **QUICK)
    aware, blind = simulation.policies.values()
    assert aware.runs == blind.runs
    assert aware.runs[0] != aware.runs[1]
    assert simulation.difference.stock == Estimate(mean=0, low=0, high=0)


def test_knowing_the_paint_shop_trades_stoppage_for_stock():
    simulation = metaseq.simulate(VANS, periods=3, replications=6)
    assert simulation.difference.stock.high < 0 < simulation.difference.stoppage.low
    for policy in simulation.policies.values():
        assert policy.stock.mean == pytest.approx(np.mean([s.mean for s in policy.stock_by_period]))


def test_the_seed_decides_and_the_threads_do_not():
    one, two, other = (
        metaseq.simulate(VANS, seed=seed, threads=threads, **QUICK).to_dict()["policies"]
        for seed, threads in ((1, 1), (1, 2), (2, 1))
    )
    assert one == two != other


def test_the_interval_is_students():
    estimate = Estimate.of([1, 2, 3, 4, 5])
    assert (estimate.low, estimate.high) == pytest.approx((1.0368, 4.9632), abs=1e-4)
    assert Estimate.of([3]).to_dict() == {"mean": 3}


def test_an_interrupt_stops_the_threads():
    def interrupt(_):
        raise KeyboardInterrupt

    others = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        metaseq.simulate(VANS, moves=10**10, progress=interrupt)
    for thread in set(threading.enumerate()) - others:
        thread.join(60)
        assert not thread.is_alive()


def test_the_command_prints_and_saves_the_same(tmp_path):
    flags = [word for name, value in QUICK.items() for word in (f"--{name}", value)]
    outcome = cli("simulate", VANS, *flags, "--json", "--output", tmp_path / "out.json")
    data = json.loads(outcome.stdout)
    assert data == load_json(tmp_path / "out.json") == metaseq.simulate(VANS, **QUICK).to_dict()
    assert Simulation.from_dict(data).to_dict() == data
    data["policies"].pop("blind")
    with pytest.raises(metaseq.InputError, match="blind"):
        Simulation.from_dict(data)


def test_the_report_has_a_row_for_each_period(tmp_path):
    path = tmp_path / "stock.csv"
    cli("simulate", VANS, "--periods", 3, "--moves", 99, "--report", path)
    assert len(path.read_text().splitlines()) == 1 + 3


@pytest.mark.parametrize("replications", [1, 2])
def test_the_table(replications):
    outcome = cli("simulate", VANS, "--periods", 2, "--replications", replications, "--moves", 99)
    assert "Stock by period" in outcome.stdout
    assert ("+/-" in outcome.stdout) == (replications > 1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([EBIKE], ["ebike.toml", "--plan"]),
        ([ROOT / "problems" / "cars-paced.toml"], ["kind 'paint'", "'paced'"]),
        ([VANS, "--periods", 0], ["--periods"]),
        ([VANS, "--replications", 0], ["--replications"]),
        ([VANS, "--periods", 9000, "--replications", 9000], ["limit"]),
        ([VANS, "--report", "stock.doc"], ["stock.doc", ".html"]),
        ([VANS, "--output", VANS], ["overwrite"]),
    ],
)
def test_bad_requests_are_refused(arguments, words):
    assert_refused(cli("simulate", *arguments), *words)


def test_importing_needs_no_compiler():
    code = "import sys, metaseq; metaseq.simulate, metaseq.Paced; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0
