"""What the commands that run experiments share: reading their flags, and parts of their tables."""

import argparse
from typing import Any

import tdn
from tdn import InputError
from tdn.interface import choose_code, flagged_code


def listed(values: list[str] | None) -> list[str]:
    return [part for value in values or () for part in value.split(",") if part]


def running_of(args: argparse.Namespace) -> dict[str, Any]:
    return {"out": args.out, "workers": args.workers, "scheduler": args.scheduler, "progress": True}


def settings_lines(results: list[Any]) -> list[str]:
    settings = {result.method: result.metadata["settings"] for result in results}
    texts = {
        m: ", ".join(f"{k} {v}" for k, v in s.items() if v is not None) for m, s in settings.items()
    }
    return [f"Settings of {method}: {text or 'none'}." for method, text in texts.items()]


def source_of(args: argparse.Namespace, text: str | None) -> Any:
    """Return the measurement in a file, or else the finite code that the arguments give."""
    from tdn.interface import is_measurement_file

    # It also refuses a size or a second code beside a measurement.
    block = choose_code(args, text).any_block()
    return tdn.load_measurement(text) if text and is_measurement_file(text) else block


def codes_of(args: argparse.Namespace) -> list[Any]:
    from tdn.interface import is_circuit_file

    texts = [*args.code, *([None] if flagged_code(args) or not args.code else [])]
    plain = argparse.Namespace(**vars(args) | dict.fromkeys(["A", "B", "hx", "hz", "gauges"]))
    return [
        text if text and is_circuit_file(text) else source_of(plain if text else args, text)
        for text in texts
    ]


def rates_of(args: argparse.Namespace) -> list[float] | None:
    try:
        return [float(text) for text in listed(args.p)] or None
    except ValueError:
        raise InputError(
            f"-p takes numbers such as 0.01, not {' '.join(args.p)!r}; put CODE before it"
        ) from None


def usual_noise(codes: list[Any], schedule: str | None, loss: float | None = None) -> str:
    """Return the default noise, which is one for all the codes that are compared."""
    from decoders.experiments.terms import needs_a_circuit

    if schedule or loss is not None or any(map(needs_a_circuit, codes)):
        return "circuit"
    return "bit-flip" if all(getattr(code, "is_css", True) for code in codes) else "depolarizing"


def with_interval(value: float, low: float, high: float) -> str:
    return f"{value:.2e} [{low:.2e}, {high:.2e}]"
