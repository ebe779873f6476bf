"""Reading files as people save them."""

import json
import os
import re
import sys
import tomllib
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from handcalc.errors import InputError, about
from handcalc.frame.building import assemble
from handcalc.frame.model import Frame
from handcalc.frame.text import MAX_BYTES, decode, read_text

# A string or comment, which is left alone; else what a word processor put in place of ASCII.
_TOKEN = re.compile(
    r'''(?P<kept>"""[\s\S]*?"""|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|\#[^\n]*)'''
    r"""|[“”„](?P<double>[^“”"\n]*+)[“”"]|[‘’](?P<single>[^‘’'\n]*+)[‘’']"""
    r"""|(?P<minus>[−–])|(?P<space>[\xa0\u2000-\u200b\u202f\u3000\ufeff])"""
    r"""|(?<==)(?P<flag>[ \t]*(?:True|TRUE|False|FALSE))\b"""
)


def read(path: str | os.PathLike[str], /, **values: Any) -> Frame:
    """Read a frame file, TOML or JSON; "-" is standard input. Keywords override symbols."""
    with about(name_of(path)):
        if path == "-":
            text, folder = decode(sys.stdin.buffer.read(MAX_BYTES + 1)), Path.cwd()
        else:
            text, folder = read_text(Path(path)), Path(path).absolute().parent
        return assemble(parse(text), folder, values, None)


def name_of(path: str | os.PathLike[str]) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def parse(text: str) -> Any:
    """The tables of a frame file. Decimals stay exact."""
    is_json = text.lstrip().startswith("{")
    text = _TOKEN.sub(_straighten, text)
    try:
        if is_json:
            return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
        return tomllib.loads(text, parse_float=Decimal)
    except InputError:
        raise
    except RecursionError:
        raise InputError("the file is nested too deeply") from None
    except (ValueError, ArithmeticError) as error:
        kind = "JSON" if is_json else "TOML"
        raise InputError(f"not valid {kind}: {error}{_hint(text, str(error))}") from None


def _straighten(token: re.Match[str]) -> str:
    match token.lastgroup:
        case "double" | "single":
            return json.dumps(token[token.lastgroup], ensure_ascii=False)
        case "minus":
            return "-"
        case "space":
            return " "
        case "flag":
            return token[0].lower()
    return token[0]


def _without_repeats(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"{key!r} is given twice in one table")
        table[key] = value
    return table


def _hint(text: str, message: str) -> str:
    """The line at fault, and the likely cause."""
    number = re.search(r"line (\d+)", message)
    lines = text.split("\n")
    line = lines[min(int(number[1]), len(lines)) - 1 if number else -1].strip()[:100]
    for pattern, cause in (
        (r"=\s*-?\d+,\d", "write decimals with a point"),
        (r"\[.*;.*\]", "separate values with commas"),
        (
            r"=\s*(-?[\d.]+\s*[^\W\d]|-?[^\W\d]|[\d.]+\s*[%/*])",
            "put text and expressions in quotes",
        ),
    ):
        if re.search(pattern, re.sub(r'"[^"]*"|\btrue\b|\bfalse\b', '""', line)):
            return f": {line!r}; {cause}"
    return f": {line!r}" if line else ""
