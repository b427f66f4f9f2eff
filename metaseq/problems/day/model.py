"""A day's orders and rules as the user describes them, and the checks that they must pass."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import StrictBool, model_validator

from metaseq.core.errors import InputError, check_limit, choices, quoted
from metaseq.core.problem import Plan
from metaseq.core.schema import Count, Name, Schema
from metaseq.problems.conditions import Options, Unit, words_of
from metaseq.problems.instance import Instance
from metaseq.problems.line import Line
from metaseq.problems.line.model.plan import CurrentPlan, Names, Station
from metaseq.problems.ratios import MOST_RULES, FromOne, RatioRule

MOST_ORDERS = 20_000
MOST_WORDS = 1_000

OBJECTIVES = {
    "late": "how far orders come after the last place at which they are on time",
    "high": "the units too many, over all windows of the rules of high priority",
    "stoppage": "how long the line stands because a worker passes the takt and the drift",
    "colours": "how often the colour changes",
    "low": "the units too many, over all windows of the rules of low priority",
    "advanced": "how far orders come before their planned place",
    "level": "how unevenly the models and options are spread over the day",
}
NEEDS = {
    "late": "orders with a `latest` place",
    "high": "rules of high priority",
    "stoppage": "a `line` and its `balance`",
    "colours": "orders with a colour",
    "low": "rules of low priority",
    "advanced": "orders with a `planned` place",
    "level": "orders that differ in model or options",
}


class Order(Schema):
    id: Name
    model: Name | None = None
    options: Options = ()
    colour: Name | None = None
    earliest: FromOne | None = None
    latest: Count | None = None
    """The first place that it may take, and the last at which it is on time. Places count from 1,
    so a `latest` of 0 is for an order that is late already."""
    planned: FromOne | None = None
    """Its place in the list that suppliers already have."""

    @property
    def unit(self) -> Unit:
        return Unit(self.model, frozenset(self.options))


class Earlier(Order):
    """One of yesterday's last units."""

    id: Name = "?"


class DayPlan(Plan):
    orders: Names
    """The ids of all orders, as they are launched."""
    sequence: Names | None = None
    stations: list[Station] | None = None
    """From `metaseq sequence` on a line: the model or variant at each place, and the balance."""


class DayData(Instance):
    """The fields of `Day`, without the methods that evaluate and solve it."""

    kind: Literal["day"] = "day"
    rank: Options | None = None
    """Objectives in strict order of importance."""
    options: Options | None = None
    """Options and models that rules may name although no order of this day has them."""
    rules: tuple[RatioRule, ...] = ()
    whole_windows: StrictBool = False
    """Count only windows that lie wholly within `before` and the day."""
    batch_limit: FromOne | None = None
    launched: Count = 0
    """The first so many of `orders` are on the line already, and keep their places."""
    before: tuple[Earlier, ...] = ()
    orders: tuple[Order, ...]
    line: Line | None = None
    balance: CurrentPlan | None = None

    @model_validator(mode="before")
    @classmethod
    def _options_of_the_line(cls, data: Any) -> Any:
        """A line that lists no options of its own has the orders', at their shares of the day."""
        line = data.get("line") if isinstance(data, Mapping) else None
        if not isinstance(line, Mapping) or line.get("take_rates") or line.get("variants"):
            return data
        try:
            orders = [Order.model_validate(order) for order in data["orders"]]
        except (KeyError, TypeError, ValueError):
            return data  # The check of the field itself names the fault.
        having = Counter(option for order in orders for option in sorted(set(order.options)))
        rates = {option: count / len(orders) for option, count in having.items()}
        return {**data, "line": {**line, "take_rates": rates or None}}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.orders:
            raise InputError("orders: the list is empty; add at least one order")
        check_limit("orders", len(self.orders), MOST_ORDERS, "split the day")
        check_limit("before", len(self.before), MOST_ORDERS, "keep only the last units")
        check_limit("rules", len(self.rules), MOST_RULES, "keep those that can be broken")
        check_limit("models and options", len(self.words), MOST_WORDS, "leave out the rarest")
        if self.launched > len(self.orders):
            raise InputError(f"launched: {self.launched:,} of only {len(self.orders):,} orders")
        for index, order in enumerate(self.orders):
            if (last := self.number[order.id]) != index:
                raise InputError(
                    f"orders: entries {index + 1} and {last + 1} both have the id "
                    f"{quoted(order.id)}; give each order its own"
                )
        self._check_rules()
        self._check_rank()
        if (self.line is None) != (self.balance is None):
            missing = "line" if self.line is None else "balance"
            raise InputError(f"{missing!r} is missing; `line` and `balance` go together")
        return self

    def _check_rules(self) -> None:
        """A numbered code that no order has, such as `HPRC5`, gets a note instead of an error."""
        known = [*self.words, *(self.options or ())]
        known += [*self.line.options, *self.line.model_mix] if self.line else []
        in_any_case = {word.casefold() for word in known}
        for number, rule in enumerate(self.rules, 1):
            place = f"rules (entry {number})"
            numbered = [word for word in words_of(rule.when) if word[-1].isdecimal()]
            numbered = [word for word in numbered if word.casefold() not in in_any_case]
            otherwise = "or list it under `options`, if no order has it today"
            rule.check([*known, *numbered], place, otherwise)

    def _check_rank(self) -> None:
        if self.rank == ():
            raise InputError("rank: the list is empty; leave it out for the usual ranking")
        for place, name in enumerate(rank := self.rank or ()):
            if name not in OBJECTIVES:
                fix = choices(name, OBJECTIVES)
                raise InputError(f"rank: unknown objective {quoted(name)}; {fix}")
            if need := self.lacks_for(name):
                raise InputError(f"rank: {name} needs {need}; add them, or leave it out")
            if name in rank[:place]:
                raise InputError(f"rank: {name} stands twice; keep one")

    @cached_property
    def number(self) -> dict[str, int]:
        """By id, each order's index in `orders`."""
        return {order.id: index for index, order in enumerate(self.orders)}

    @cached_property
    def words(self) -> list[str]:
        """The models and options that some order has, today or before."""
        return sorted({w for order in (*self.before, *self.orders) for w in order.unit.features})

    @property
    def at_stake(self) -> list[str]:
        """The objectives that the day gives cause for, in their usual order."""
        waiting, priorities = self.orders[self.launched :], {rule.priority for rule in self.rules}
        causes = {
            "late": any(order.latest is not None for order in waiting),
            "high": "high" in priorities,
            "stoppage": self.line is not None,
            "colours": any(order.colour for order in self.orders),
            "low": "low" in priorities,
            "advanced": any(order.planned for order in waiting),
            "level": any(order.unit != self.orders[0].unit for order in self.orders),
        }
        return [name for name, has_cause in causes.items() if has_cause]

    def objectives(self) -> Mapping[str, str]:
        return {name: text for name, text in OBJECTIVES.items() if not self.lacks_for(name)}

    def lacks_for(self, objective: str) -> str | None:
        """Any other objective is simply 0 on a day that gives no cause for it."""
        return NEEDS[objective] if objective == "stoppage" and self.line is None else None

    def default_objectives(self) -> Sequence[str]:
        return list(self.rank or self.at_stake or ["level"])

    def by_rank(self, objectives: Collection[str]) -> list[str]:
        """Some objectives in the day's order of importance. Those it does not rank come last."""
        ranked = [name for name in self.default_objectives() if name in objectives]
        return list(dict.fromkeys([*ranked, *objectives]))

    def default_seconds(self) -> float:
        return min(max(len(self.orders) / 50, 0.5), 9.5)

    def kind_in_words(self) -> str:
        return "A day's orders"

    def parse_plan(self, data: Mapping[str, Any]) -> DayPlan:
        return DayPlan.from_dict(data)
