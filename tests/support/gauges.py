"""The reference subsystem and Floquet codes."""

import json

import numpy as np
from support import DATA, times

import tdn


def _rows(name):
    return [json.loads(line) for line in (DATA / name).read_text().splitlines()]


SUBSYSTEM, FLOQUET = _rows("subsystem_codes.jsonl"), _rows("floquet_codes.jsonl")
BAD_SCHEDULE = next(row for row in FLOQUET if row["name"].startswith("bad"))


def subsystem_of(row):
    return tdn.subsystem(x=row["x"], z=row["z"])


def floquet_of(row):
    return tdn.floquet([(each["x"], each["z"]) for each in row["rounds"]], row.get("relabel"))


def order_of(matrix):
    power, order = np.asarray(matrix), 1
    while (power != np.eye(len(matrix))).any():
        power, order = times(power, matrix), order + 1
    return order
