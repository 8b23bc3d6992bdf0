"""Schedule files: TOML with a format number, a schedule or a morphing circuit, and the code."""

import json
import os
import re
import tomllib
from pathlib import Path
from typing import Any

from tdn.codes.block import CodeBlock
from tdn.codes.given import as_block, as_finite_checks
from tdn.errors import InputError
from tdn.files.code_file import code_lines, from_definition, toml_table
from tdn.files.forms import blamed_on
from tdn.files.text import read_bytes, read_text
from tdn.files.writing import write_whole
from tdn.limits import MAX_FILE_BYTES
from tdn.morphing.moving import morphing_on
from tdn.morphing.value import Morphing
from tdn.schedules.named import NAMES, moved_to, named_schedule
from tdn.schedules.schedule import Schedule
from tdn.support.arguments import choose, described, file_path

FORMAT = 1
_KEYS = "format", "steps", "times", "code"
MORPHING_KEY = "morphing"
_MORPHING_KEYS = "format", "dead", MORPHING_KEY, "code"
_OWN_KEY = re.compile(rb"^\W*(times|morphing)\W*=", re.I | re.M)


def save_schedule(schedule: Schedule, path: str | os.PathLike[str]) -> Path:
    times = "".join(f"    {json.dumps(line)},\n" for line in schedule.lines)
    return _save(f"steps = {schedule.steps}\ntimes = [\n{times}]", schedule.block, path)


def save_morphing(morphing: Morphing, path: str | os.PathLike[str]) -> Path:
    """Write each round as the text of a stim circuit."""
    rounds = "".join(f'"""\n{circuit}\n""",\n' for circuit in morphing.rounds)
    return _save(f"dead = {morphing.dead}\n{MORPHING_KEY} = [\n{rounds}]", morphing.block, path)


def _save(keys: str, block: Any, path: str | os.PathLike[str]) -> Path:
    data = f"format = {FORMAT}\n{keys}\n\n[code]\n{code_lines(block)}".encode()
    write_whole(path, data)
    return file_path(path)


def load_schedule(path: str | os.PathLike[str], block: Any = None) -> Any:
    """Return the `Schedule` or `Morphing` in a TOML file, which `save` or a user has written.

    The file has the `times` as a list of lines, and may have `format = 1`, `steps`, and a table
    `[code]` with the keys of a code file. Without that table it needs the `block`. With both, the
    schedule is moved to the block, which must have the same checks in some order of the qubits.

    That of a morphing circuit has its rounds as the list `morphing`, and may list `dead` qubits.

    >>> import tdn
    >>> path = tdn.named_schedule("IBM72", "IBM").save("schedule.toml")
    >>> tdn.load_schedule(path).steps
    8
    """
    block = None if block is None else as_finite_checks(block)
    text = read_text(path, MAX_FILE_BYTES)
    with blamed_on(file_path(path)):
        values = _values(text)
        own = _code(values["code"], str(path)) if "code" in values else block
        if own is None:
            raise InputError("it has no table [code], so give the code that it is for")
        if MORPHING_KEY in values:
            found: Any = Morphing(own, values[MORPHING_KEY], dead=values.get("dead", ()))
        else:
            found = Schedule(own, values["times"], values.get("steps"))
        return found if block is None else _on(block, found)


def is_schedule_file(path: str | os.PathLike[str]) -> bool:
    """Return whether a file begins a line with one of the keys that only such files have."""
    data = read_bytes(path, MAX_FILE_BYTES) if os.path.isfile(path) else b""
    return bool(_OWN_KEY.search(data.replace(b"\0", b"").replace(b"\r", b"\n")))


def _on(block: Any, given: Schedule | Morphing) -> Schedule | Morphing:
    if given.block is block:
        return given
    return (
        morphing_on(block, given)
        if isinstance(given, Morphing)
        else moved_to(as_block(block), given)
    )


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
    if MORPHING_KEY in values:
        return {choose(key, _MORPHING_KEYS, "key"): value for key, value in values.items()}
    if "times" not in values:
        raise InputError("it has no key times or morphing, so it is no schedule")
    return {choose(key, _KEYS, "key"): value for key, value in values.items()}


def _code(value: Any, source: str) -> Any:
    if isinstance(value, str):
        return as_finite_checks(value)
    if not isinstance(value, dict):
        raise InputError(f"the code must be a name or a table, not {described(value)}")
    return from_definition(value, source).any_block()


def as_schedule(value: Any, block: CodeBlock, user: str) -> Schedule:
    """Return whatever stands for a schedule with ancillas, which is all that this `user` takes."""
    if isinstance(found := any_schedule(value, block), Morphing):
        raise InputError(f"{user} needs a schedule with ancillas, and this is a morphing circuit")
    return found


def any_schedule(value: Any, block: Any) -> Schedule | Morphing:
    """Return whatever stands for a schedule or a morphing circuit: one, its name or its file."""
    if isinstance(value, Schedule | Morphing):
        return _on(block, value)
    if not isinstance(value, str | os.PathLike):
        raise InputError(
            f'a schedule is a tdn.Schedule, "best", "IBM" or a file, or else a tdn.Morphing, not '
            f"{described(value)}"
        )
    is_name = isinstance(value, str) and (
        value.lower() in map(str.lower, NAMES) or not (os.path.exists(value) or "." in value)
    )
    found: Schedule | Morphing = (
        named_schedule(block, str(value)) if is_name else load_schedule(value, block)
    )
    return found
