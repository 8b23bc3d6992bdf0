"""A progress bar on a terminal, which leaves nothing behind."""

from typing import Any


def progress_bar(wanted: bool) -> Any:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TextColumn

    console = Console(stderr=True)
    label = TextColumn("{task.description}", markup=False)
    columns = label, *Progress.get_default_columns()[1:], MofNCompleteColumn()
    shown = bool(wanted) and console.is_terminal
    return Progress(*columns, console=console, transient=True, disable=not shown)
