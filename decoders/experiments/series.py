"""Sorting results into curves, and naming each so that no two can be confused."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any, TypeVar

from decoders.circuits.text import split_name
from decoders.experiments.results import Result
from tdn.interface import shorten

Item = TypeVar("Item")
# What says which code a run is of, and so is no difference between two runs of that code.
_OF_THE_CODE = frozenset({"code", "definition", "n", "k", "layout", "circuit", "path", "p"})


@dataclass
class Curve:
    """Runs that differ only in p. `code` is a name that no other code of the figure has."""

    code: str
    results: list[Result]

    @property
    def method(self) -> str:
        return self.results[0].method

    @property
    def terms(self) -> dict[str, Any]:
        return _terms_of(self.results[0])


def _terms_of(result: Result) -> dict[str, Any]:
    """What sets a run apart besides its code, its method and p."""
    about = result.metadata
    settings = about.get("settings") if isinstance(about.get("settings"), dict) else None
    # A schedule's digest says the same as its times, and a model's name as its rates.
    hidden = (
        _OF_THE_CODE | {"times", "noise_model"} | ({"settings"} if settings is not None else set())
    )
    return {**{key: value for key, value in about.items() if key not in hidden}, **(settings or {})}


def grouped(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return list(groups.values())


def frozen(value: Any) -> str:
    return json.dumps(value, sort_keys=True, default=str)


def _file_name(result: Result) -> str:
    about = result.metadata
    return str(about.get("code") or about.get("path") or "").replace("\\", "/").rpartition("/")[2]


def _is_circuit(result: Result) -> bool:
    """Return whether the run is of a circuit that came with its own noise."""
    return "definition" not in result.metadata and bool(
        {"circuit", "path"} & result.metadata.keys()
    )


def rate_of(result: Result) -> float | None:
    """Return p as recorded, or as the name of the circuit's file gives it."""
    p = result.metadata.get("p")
    if isinstance(p, float | int):
        return p
    return split_name(_file_name(result))[1] if _is_circuit(result) else None


def _code_of(result: Result) -> Hashable:
    about = result.metadata
    if not _is_circuit(result):
        return frozen([about.get(key) for key in ("code", "definition", "n", "k")])
    family, rate = split_name(_file_name(result))
    return about.get("layout"), family if rate or "layout" not in about else None


def _names(result: Result) -> list[str]:
    """Ways to name a run's code, each more exact than the last."""
    about = result.metadata
    if _is_circuit(result):
        family = split_name(_file_name(result))[0] or "circuit"
        return [family, f"{family} ({str(about.get('layout') or about.get('circuit', ''))[:6]})"]
    names = [str(about.get("code", ""))]
    definition = about.get("definition")
    if isinstance(definition, dict) and "sha256" in definition:
        names.append(f"{names[0]} ({str(definition['sha256'])[:6]})")
    elif isinstance(definition, dict):
        sides = [*map(str, definition.get("torus") or definition.get("patch") or ()), "", "", "0"]
        shape = "patch" if "patch" in definition else "torus"
        twist = f" with twist {sides[2]}" if sides[2] not in ("", "0") else ""
        names.append(f"{names[0]} on the {sides[0]}×{sides[1]} {shape}{twist}")
        formulas = (f"{key} = {value}" for key, value in definition.items() if key != shape)
        names.append(f"{names[1]}, {shorten(', '.join(formulas), 70)}")
    elif "n" in about and "k" in about:
        names.append(f"{names[0]} [[{about['n']},{about['k']}]]".lstrip())
    return names


def _distinct(options: list[list[str]]) -> list[str]:
    """Return for each the first name that no other shares, or else its last one, numbered."""
    shared, numbers = Counter(name for names in options for name in set(names)), Counter[str]()
    chosen = [next((name for name in names if shared[name] == 1), names[-1]) for names in options]
    for place, name in enumerate(list(chosen)):
        if shared[name] > 1:
            numbers[name] += 1
            chosen[place] = f"{name} #{numbers[name]}".lstrip()
    return chosen


def _without_twins(results: list[Result]) -> list[list[Result]]:
    """Two circuits at one p cannot be points of one curve, however alike they are otherwise."""
    runs = grouped(results, lambda r: (r.method, frozen(_terms_of(r)), rate_of(r)))
    if all(len(run) == 1 for run in runs):
        return [results]
    by_name = grouped(results, _file_name)
    if len(by_name) > 1:
        return [group for named in by_name for group in _without_twins(named)]
    depth = max(map(len, runs))
    return [[run[turn] for run in runs if turn < len(run)] for turn in range(depth)]


def curves_of(results: list[Result]) -> list[Curve]:
    codes = [group for alike in grouped(results, _code_of) for group in _without_twins(alike)]
    names = _distinct([_names(group[0]) for group in codes])
    return [
        Curve(name, sorted(runs, key=lambda run: rate_of(run) or 0))
        for name, group in zip(names, codes, strict=True)
        for runs in grouped(group, lambda r: (r.method, frozen(_terms_of(r))))
    ]


def labels_of(panel: list[Curve], with_rates: bool = False) -> list[str]:
    """Return, for each curve of one panel, its method and whatever else sets it apart there.

    `with_rates` is for curves of one run each, and names that run's p.
    """
    several_codes = len({curve.code for curve in panel}) > 1
    labels = []
    for curve in panel:
        rivals = [other.terms for other in panel if other.method == curve.method]
        alike = [o.terms for o in panel if (o.method, o.code) == (curve.method, curve.code)]
        varied = [
            key
            for key in sorted({key for terms in rivals for key in terms})
            if len({frozen(terms.get(key)) for terms in (alike if key == "rounds" else rivals)}) > 1
        ]
        words = [curve.method, *[curve.code] * several_codes]
        words += [
            f"{key}={shorten(str(curve.terms[key]), 40)}" for key in varied if key in curve.terms
        ]
        if with_rates and (rate := rate_of(curve.results[0])):
            words.append(f"p={rate:g}")
        labels.append([", ".join(filter(None, words))])
    return _distinct(labels)
