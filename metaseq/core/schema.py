"""The base class of everything read from a file: pydantic's checks, with readable messages."""

import json
import numbers
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Annotated, Any, Self, cast

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from metaseq.core.errors import InputError, choices, quoted

LARGEST = 1e12
"""The largest time or cost: sums of squares of such numbers are still far from overflow."""

_nested: ContextVar[bool] = ContextVar("nested", default=False)


def as_text(value: Any) -> str:
    """Check a name or an id. A number is turned into its text, so that 7 and "7" are the same."""
    if type(value) is str and value.isascii():
        return value
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return str(value).removesuffix(".0")
    if not isinstance(value, str):
        raise ValueError(f"expected a name or a number, not {quoted(value)}")
    if value.encode(errors="replace").decode() != value:
        raise ValueError(f"{quoted(value)} is not valid Unicode text; type it again")
    return str(value)


def as_name(value: Any) -> str:
    if not (text := as_text(value)).strip():
        raise ValueError("a name cannot be empty")
    return text


def as_amount(value: Any) -> int | float:
    """Check a time, a cost or a quantity: a number from 0 to `LARGEST`."""
    if type(value) in (int, float) and 0 <= value <= LARGEST:
        return cast("int | float", value)
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        raise ValueError(f"expected a number, not {quoted(value)}")
    amount: Any = value
    if not 0 <= amount <= LARGEST:
        raise ValueError(f"{quoted(amount)} is out of range; give a number from 0 to {LARGEST:.0e}")
    return int(amount) if isinstance(value, numbers.Integral) else float(amount)


def as_positive(value: Any) -> int | float:
    if (amount := as_amount(value)) == 0:
        raise ValueError("must be more than 0")
    return amount


def as_count(value: Any) -> int:
    if (amount := as_amount(value)) != int(amount):
        raise ValueError(f"expected a whole number, not {quoted(amount)}")
    return int(amount)


def as_list(value: Any) -> Any:
    """Turn a NumPy array into a list, and leave anything else as it is."""
    return value.tolist() if isinstance(value, np.ndarray) else value


Text = Annotated[str, BeforeValidator(as_text)]
Name = Annotated[str, BeforeValidator(as_name)]
Amount = Annotated[int | float, BeforeValidator(as_amount)]
Positive = Annotated[int | float, BeforeValidator(as_positive)]
Count = Annotated[int, BeforeValidator(as_count)]


def _place(location: tuple[int | str, ...], data: Any) -> str:
    """Describe where an error is, in the user's terms: `tasks (id 'weld'), time`."""
    text = ""
    for key in location:
        if isinstance(data, Mapping):
            data = data.get(key)
        elif isinstance(data, list | tuple) and isinstance(key, int):
            data = data[key]
            named = isinstance(data, Mapping) and "id" in data
            text += f" (id {quoted(data['id'])})" if named else f" (entry {key + 1})"
            continue
        if key != "[key]":
            text += f"{', ' if text else ''}{str(key)[:60]}"
    return text


def _explain(error: ValidationError, data: Any) -> str:
    first = error.errors(include_url=False)[0]
    location, message = first["loc"], first["msg"].removeprefix("Value error, ")
    if first["type"] == "missing":
        location, message = location[:-1], f"{location[-1]!r} is missing; add it"
    elif first["type"] in ("tuple_type", "list_type"):
        message = f"expected a list in [brackets], not {quoted(first['input'])}"
    elif first["type"] in ("model_type", "dict_type"):
        message = f"expected a table of keys and values, not {quoted(first['input'])}"
    elif first["type"] != "value_error":
        message = f"{message.replace('Input should', 'should')}, not {quoted(first['input'])}"
    place = _place(location, data)
    return f"{place}: {message}" if place else message


@contextmanager
def _explained(data: Any) -> Iterator[None]:
    """Turn pydantic's `ValidationError` into an `InputError`, in the outermost record only.

    A nested record lets the error pass, so that pydantic can add the path that leads to it.
    """
    nested = _nested.get()
    token = _nested.set(True)
    try:
        yield
    except ValidationError as error:
        if nested:
            raise
        raise InputError(_explain(error, data)) from None
    finally:
        _nested.reset(token)


class Schema(BaseModel):
    """A frozen record that raises `InputError` for bad data, however it is built."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def __init__(self, /, **fields: Any) -> None:
        with _explained(fields):
            super().__init__(**fields)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and cls.model_config.get("extra") == "forbid":
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in data:
                if key not in known:
                    raise ValueError(f"unknown key {quoted(key)}; {choices(key, known)}")
        return data

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        if not isinstance(data, Mapping):
            raise InputError(f"expected a table of keys and values, not {quoted(data)}")
        return cls(**{str(key): value for key, value in data.items()})

    def to_dict(self) -> dict[str, Any]:
        """The record as it is written to a file."""
        return dict(json.loads(self.model_dump_json(exclude_none=True, by_alias=True)))

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some fields changed."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)


def as_format(value: Any) -> int:
    if value == "1":
        raise ValueError("write the 1 without quotes")
    if isinstance(value, bool) or value != 1:
        raise ValueError(
            f"unknown format {quoted(value)}; this version of metaseq reads format 1. "
            "Write format = 1, or upgrade metaseq if a newer version wrote the file"
        )
    return 1


Format = Annotated[int, BeforeValidator(as_format)]
