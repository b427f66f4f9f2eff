"""OR-Tools CP-SAT on ADW: balance and sequence in one exact model.

The whole model improves slowly. So for the first half of the time the sequence and the set of used
zones stay those of the decoder's first plan, which makes the model linear. Then both are freed.
"""

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.line.peers.formulas import Formulas, Ints
from benchmarks.line.peers.trace import Trace
from metaseq import Line


def _new_solver() -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    # Its handler would take Ctrl-C away from Python for the rest of the process.
    solver.parameters.catch_sigint_signal = False
    return solver


class Model(cp_model.CpSolverSolutionCallback):
    def __init__(self, line: Formulas, trace: Trace) -> None:
        super().__init__()
        self.line, self.trace, self.model = line, trace, cp_model.CpModel()
        whole = np.array_equal(line.times, line.times.round())
        self.times = (line.times * (1 if whole else 1000)).round().astype(np.int64)
        self.most = int(self.times.sum(axis=0).max())
        self.best: tuple[Ints, Ints] | None = None
        self._assign_tasks()
        self._order_units()
        self.model.minimize(sum(self._deviation(station) for station in range(line.stations)))

    def _variable(self, high: int) -> cp_model.IntVar:
        return self.model.new_int_var(0, high, "")

    def _assign_tasks(self) -> None:
        line, model, total = self.line, self.model, cp_model.LinearExpr.weighted_sum
        at = [[model.new_bool_var("") for _ in range(line.zones)] for _ in range(line.tasks)]
        self.zone = [self._variable(line.zones - 1) for _ in at]
        for task, row in enumerate(at):
            model.add_exactly_one(row)
            model.add(self.zone[task] == total(row, range(line.zones)))
            for other in line.predecessors[task]:
                model.add(self.zone[other] <= self.zone[task])
        self.used = [model.new_bool_var("") for _ in range(line.zones)]
        self.load = [[self._variable(self.most) for _ in line.units] for _ in range(line.zones)]
        for zone, column in enumerate(zip(*at, strict=True)):
            model.add_max_equality(self.used[zone], column)
            for load, times in zip(self.load[zone], self.times.T.tolist(), strict=True):
                model.add(load == total(column, times))
        for station in range(line.stations):
            model.add_bool_or(self.used[z] for z in np.flatnonzero(line.station == station))

    def _order_units(self) -> None:
        model, units = self.model, self.line.units.tolist()
        self.sequence = [self._variable(len(units) - 1) for _ in range(self.line.length)]
        launches = [[model.new_bool_var("") for _ in units] for _ in self.sequence]
        for unit, row in zip(self.sequence, launches, strict=True):
            model.add_map_domain(unit, row)
        for count, column in zip(units, zip(*launches, strict=True), strict=True):
            model.add(sum(column) == count)

    def _element(self, index: cp_model.LinearExprT, row: list[cp_model.IntVar]) -> cp_model.IntVar:
        self.model.add_element(index, row, chosen := self._variable(self.most + len(row)))
        return chosen

    def _workloads(self, front: int, back: int) -> list[cp_model.LinearExpr]:
        """The back works on the unit launched `lag` before the front's."""
        length, lag = self.line.length, self._variable(back - front)
        self.model.add(lag == sum(self.used[front:back]))
        workloads = []
        for place, unit in enumerate(self.sequence):
            earlier = [self.sequence[(place - by) % length] for by in range(back - front + 1)]
            at_back = self._element(self._element(lag, earlier), self.load[back])
            workloads.append(self._element(unit, self.load[front]) + at_back)
        return workloads

    def _deviation(self, station: int) -> cp_model.LinearExprT:
        """The station's part of ADW, times stations x units to keep it whole."""
        line, model, units = self.line, self.model, self.line.units.tolist()
        scale, work = line.stations * line.length, int(self.times.sum(axis=0) @ line.units)
        zones = np.flatnonzero(line.station == station).tolist()
        cells = self._workloads(*zones) if len(zones) == 2 else self.load[station]
        counts = [1] * line.length if len(zones) == 2 else units
        gaps = [self._variable(scale * self.most) for _ in cells]
        for gap, cell in zip(gaps, cells, strict=True):
            model.add(gap >= scale * cell - work)
            model.add(gap >= work - scale * cell)
        summed = sum(cp_model.LinearExpr.weighted_sum(self.load[zone], units) for zone in zones)
        model.add(cp_model.LinearExpr.weighted_sum(cells, counts) == summed)
        return cp_model.LinearExpr.weighted_sum(gaps, counts)

    def hint(self, zone: Ints, sequence: Ints) -> None:
        """The solver makes little of a partial hint, so it first fills in the other variables."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for variable, value in zip(self.zone + self.sequence, [*zone, *sequence], strict=True):
            self.model.add_hint(variable, int(value))
        solver = _new_solver()
        solver.parameters.fix_variables_to_their_hinted_value = True
        solver.parameters.num_workers = 1
        solver.solve(self.model)
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        for index, value in enumerate(solver.response_proto.solution):
            self.model.add_hint(self.model.get_int_var_from_proto_index(index), value)

    def narrowed(self, zone: Ints, sequence: Ints) -> cp_model.CpModel:
        """A copy with this plan's sequence and its set of used zones."""
        model, used = self.model.clone(), np.isin(np.arange(self.line.zones), zone)
        for variable, value in zip(self.sequence + self.used, [*sequence, *used], strict=True):
            model.add(model.get_int_var_from_proto_index(variable.index) == int(value))
        return model

    def on_solution_callback(self) -> None:
        zone = np.array([self.value(variable) for variable in self.zone])
        self.best = zone, np.array([self.value(variable) for variable in self.sequence])
        self.trace.add(self.line.values(*self.best, front=False), *self.best)


def run(line: Line, trace: Trace, seed: int) -> None:
    formulas, solver = Formulas(line), _new_solver()
    model, start = Model(formulas, trace), formulas.random_plan(np.random.default_rng(seed))
    model.hint(*start)
    narrowed = model.narrowed(*start)
    solver.parameters.random_seed = seed
    solver.parameters.max_time_in_seconds = trace.moments[-1] / 2
    trace.start()
    trace.add(formulas.values(*start, front=False), *start)
    solver.solve(narrowed, model)
    model.hint(*(model.best or start))
    solver.parameters.max_time_in_seconds = max(trace.moments[-1] - trace.seconds, 0)
    solver.solve(model.model, model)
