"""Python values as the `KEY=VALUE` of a `--set`."""

import datetime
import json
import numbers
import os
from collections.abc import Iterable, Mapping

from odtsim._native import Error


def assignments(settings: Mapping[str, object] | None) -> list[str]:
    """`None` restores a setting's default."""
    return [f"{key}={toml(value)}" for key, value in (settings or {}).items()]


def toml(value: object) -> str:
    match value:
        case None:
            return '""'
        case bool() | str():
            return json.dumps(value, ensure_ascii=False)
        case numbers.Integral():
            return str(int(value))
        case numbers.Real():
            return repr(float(value))
        case os.PathLike():
            return toml(os.fsdecode(value))
        case datetime.date() | datetime.time():
            return toml(str(value))
        case Mapping():
            pairs = (f"{toml(str(key))} = {toml(inner)}" for key, inner in value.items())
            return "{" + ", ".join(pairs) + "}"
        case Iterable() if not isinstance(value, bytes):
            return "[" + ", ".join(toml(item) for item in value) + "]"
    raise Error(f"{value!r} cannot be a setting\n  fix: give a number, text, a path or a list")


def whole(name: str, value: object, bits: int = 32) -> int:
    if not (isinstance(value, numbers.Integral) and 0 <= int(value) < 1 << bits):
        raise Error(f"`{name}` cannot be {value!r}\n  fix: give a whole number, from 0 on")
    return int(value)
