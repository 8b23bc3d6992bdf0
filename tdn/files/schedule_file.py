"""Schedule files: TOML with a format number, the steps, a line for each check, and the code."""

import json
import os
import re
import tomllib
from pathlib import Path
from typing import Any

from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block
from tdn.errors import InputError
from tdn.files.code_file import code_lines, from_definition, toml_table
from tdn.files.forms import blamed_on
from tdn.files.text import read_text
from tdn.files.writing import written_whole
from tdn.limits import MAX_FILE_BYTES
from tdn.schedules.named import NAMES, moved_to, named_schedule
from tdn.schedules.schedule import Schedule
from tdn.support.arguments import choose, described, file_path

FORMAT = 1
_KEYS = "format", "steps", "times", "code"


def save_schedule(schedule: Schedule, path: str | os.PathLike[str]) -> Path:
    times = "".join(f"    {json.dumps(line)},\n" for line in schedule.lines)
    head = f"format = {FORMAT}\nsteps = {schedule.steps}\ntimes = [\n{times}]\n\n[code]\n"
    data = (head + code_lines(schedule.block)).encode()
    with written_whole(path) as scratch:
        scratch.write_bytes(data)
    return file_path(path)


def load_schedule(path: str | os.PathLike[str], block: CodeBlock | str | None = None) -> Schedule:
    """The `Schedule` in a TOML file, which `Schedule.save` or a user has written.

    The file has the `times` as a list of lines, and may have `format = 1`, `steps`, and a table
    `[code]` with the keys of a code file. Without that table it needs the `block`. With both, the
    schedule is moved to the block, which must have the same checks in some order of the qubits.

    >>> import tdn
    >>> path = tdn.named_schedule("IBM72", "IBM").save("schedule.toml")
    >>> tdn.load_schedule(path).steps
    8
    """
    block, text = None if block is None else as_block(block), read_text(path, MAX_FILE_BYTES)
    with blamed_on(file_path(path)):
        values = _values(text)
        own = _code(values["code"], str(path)) if "code" in values else block
        if own is None:
            raise InputError("it has no table [code], so give the code that it is for")
        schedule = Schedule(own, values["times"], values.get("steps"))
        return schedule if block is None or block is own else moved_to(block, schedule)


def _values(text: str) -> dict[str, Any]:
    try:
        table = toml_table(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f'it is not valid TOML: {error}. Write times = ["X0@0 X1@1", …]') from None
    values = {key.lower(): value for key, value in table.items()}
    if len(values) < len(table):
        raise InputError("a key is given twice")
    for key in "format", "steps":
        if re.fullmatch(r"[0-9]{1,9}", digits := str(values.get(key)).strip()):
            values[key] = int(digits)
    if (number := values.get("format", FORMAT)) != FORMAT:
        raise InputError(f"it has the format {number!r}, and this version of tdn reads {FORMAT}")
    if "times" not in values:
        raise InputError("it has no key times, so it is no schedule")
    return {choose(key, _KEYS, "key"): value for key, value in values.items()}


def _code(value: Any, source: str) -> CodeBlock:
    if isinstance(value, str):
        return as_block(value)
    if not isinstance(value, dict):
        raise InputError(f"the code must be a name or a table, not {described(value)}")
    return from_definition(value, source).block()


def as_schedule(value: Any, block: CodeBlock) -> Schedule:
    """Whatever stands for a schedule in an argument: one, its name or its file."""
    if isinstance(value, Schedule):
        return value if value.block is block else moved_to(block, value)
    if not isinstance(value, str | os.PathLike):
        raise InputError(
            f'a schedule is a tdn.Schedule, "best", "IBM" or a file, not {described(value)}'
        )
    is_name = isinstance(value, str) and (
        value.lower() in map(str.lower, NAMES) or not (os.path.exists(value) or "." in value)
    )
    return named_schedule(block, str(value)) if is_name else load_schedule(value, block)
