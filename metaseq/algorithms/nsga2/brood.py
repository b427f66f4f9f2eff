"""pymoo's `Individual` and `Population`, made cheap.

pymoo holds an object for each plan and reads and writes them in Python loops, which takes far
longer than to breed and price the plans. These subclasses behave alike, and loop in C.
"""

# pymoo has no types.
# mypy: disallow-subclassing-any=False

from collections import deque
from itertools import repeat
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.core.individual import Individual, default_config
from pymoo.core.population import Population

SLOTS = {"X": "_X", "F": "_F", "G": "_G", "H": "_H", "CV": "_CV"}
"""Where an individual keeps what its properties give."""
EXTRAS = ("rank", "crowding", "n_gen", "n_iter")
"""What NSGA-II notes on every individual."""


class Child(Individual):
    """Takes from its class all that is the same for every plan, so it is made in no time."""

    _X = _F = _G = _H = _dF = _dG = _dH = _ddF = _ddG = _ddH = np.empty(0)
    _CV = np.zeros(1)
    config = default_config()
    rank = crowding = n_gen = n_iter = None

    def __getattr__(self, name: str) -> Any:
        if name not in ("data", "evaluated"):
            raise AttributeError(name)
        return self.__dict__.setdefault(name, {} if name == "data" else set())


class Brood(Population):
    """A population of `Child`ren."""

    @classmethod
    def of(cls, plans: NDArray[np.int32]) -> "Brood":
        objects: Any = np.fromiter(map(object.__new__, repeat(Child)), object, len(plans))
        children: Brood = objects.view(cls)
        return children.set("X", plans)

    def get(self, *keys: str, **options: Any) -> Any:
        if len(keys) == 1 and not options and self.ndim == 1:
            if keys[0] in SLOTS or keys[0] in EXTRAS:
                return np.array(list(map(attrgetter(SLOTS.get(keys[0], keys[0])), self.tolist())))
            if keys[0] == "FEAS":
                return self.get("CV") <= 0
        return super().get(*keys, **options)

    def set(self, *pairs: Any, **more: Any) -> "Brood":
        if len(pairs) == 2 and not more and (pairs[0] in SLOTS or pairs[0] in EXTRAS):
            key, values = pairs
            each = values if hasattr(values, "__len__") else repeat(values)
            deque(map(setattr, self.tolist(), repeat(SLOTS.get(key, key)), each), maxlen=0)
        else:
            super().set(*pairs, **more)
        return self


def as_brood(population: Population) -> Population:
    """The quick view of a population, unless someone else's operator made some of it."""
    ours = set(map(type, population.ravel().tolist())) <= {Child}
    return population.view(Brood if ours else Population)
