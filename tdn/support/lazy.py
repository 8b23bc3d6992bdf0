"""Names that load on first use, so that `--help` imports nothing heavy."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_names(owner: str, homes: dict[str, str]) -> Callable[[str], Any]:
    """A `__getattr__` for the module `owner`.

    `homes` maps modules of its package to their names, space-separated. A name that the module
    lacks and that is its own last part stands for the module itself.
    """
    home_of = {name: module for module, names in homes.items() for name in names.split()}

    def load(name: str) -> Any:
        if name not in home_of:
            raise AttributeError(f"module {owner!r} has no attribute {name!r}")
        module = import_module(f"{owner.split('.')[0]}.{home_of[name]}")
        itself = home_of[name].split(".")[-1] == name and not hasattr(module, name)
        value = module if itself else getattr(module, name)
        setattr(sys.modules[owner], name, value)
        return value

    return load
