"""What every command shares: messages on standard error, tables, progress and exit codes."""

from __future__ import annotations

import atexit
import gc
import io
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer

from modalid.stages import following_stages

BAD_INPUT = 2
PROGRESS_DELAY = 0.6  # seconds of work: with the start of Python, the bar then shows within the first second


def run_command(app: typer.Typer, name: str) -> None:
    """Run a program on the process's arguments, and exit.

    Windows gives redirected output a legacy code page. A character outside it is written as an escape,
    such as \\u67f1.

    Args:
        app: The program.
        name: What its help calls it.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    gc.set_threshold(250_000)  # imports make many objects, and no garbage
    atexit.register(gc.freeze)  # or Python sifts every imported object for cycles on its way out
    app(prog_name=name)


def warn(messages: Iterable[str]) -> None:
    """Print each of `messages` as a `warning:` line on standard error."""
    for message in messages:
        typer.echo(f"warning: {message}", err=True)


@contextmanager
def reported_errors() -> Iterator[None]:
    """Turn bad input into one `error:` line and exit status 2."""
    from readers.common.errors import InputError

    try:
        yield
    except InputError as error:
        typer.echo(f"error: {error}", err=True)
        raise typer.Exit(BAD_INPUT) from None


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print aligned columns. Plain text: no number is ever cut to fit a narrow terminal."""
    lines = [list(header), *map(list, rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        typer.echo("  ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True)).rstrip())


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a `(done, total)` callback. On a terminal, a bar appears once the work proves long.

    A timer starts it, so that it also shows while there is nothing to count, with the stage that is reached.
    """
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    state: dict[str, Any] = {"description": label, "completed": 0, "total": None}
    finished = threading.Event()
    drawing = threading.Thread(target=_draw_bar, args=(state, finished), daemon=True)
    drawing.start()
    try:
        with following_stages(lambda name: state.update(description=name, total=None)):
            yield lambda done, total: state.update(description=label, completed=done, total=total)
    finally:
        finished.set()
        drawing.join()


def _draw_bar(state: dict[str, Any], finished: threading.Event) -> None:
    if finished.wait(PROGRESS_DELAY):
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(**state)
        while not finished.is_set():
            bar.tasks[0].total = state["total"]  # `update` cannot take a total away again
            bar.update(task, description=state["description"], completed=state["completed"], refresh=True)
            finished.wait(0.1)
