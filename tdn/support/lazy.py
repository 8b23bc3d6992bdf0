"""Names that load on first use, so that `--help` imports nothing heavy."""

import ast
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any


def lazy_names(owner: str) -> tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]:
    """Return `__getattr__`, `__dir__` and `__all__`, from the imports under `if TYPE_CHECKING`."""
    module = sys.modules[owner]
    statements = ast.parse(Path(str(module.__file__)).read_bytes()).body
    (block,) = (each for each in statements if isinstance(each, ast.If))
    imports = (each for each in block.body if isinstance(each, ast.ImportFrom))
    home_of = {alias.name: str(each.module) for each in imports for alias in each.names}

    def load(name: str) -> Any:
        if name not in home_of:
            raise AttributeError(f"module {owner!r} has no attribute {name!r}")
        home = import_module(home_of[name])
        is_module = hasattr(home, "__path__")
        value = import_module(f"{home_of[name]}.{name}") if is_module else getattr(home, name)
        setattr(module, name, value)
        return value

    names = sorted(name for name, home in home_of.items() if home != owner)
    return load, lambda: sorted(home_of), names
