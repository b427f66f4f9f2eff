"""The `metaseq` program: its commands, its messages and its exit codes."""

import atexit
import gc
import importlib
import logging
import os
import pkgutil
import sys
from collections.abc import Callable
from functools import wraps
from signal import SIGINT
from typing import Annotated, Any

import typer

from metaseq.cli import commands, signals, streams
from metaseq.core.errors import InfeasibleError, InputError
from metaseq.core.text import printable
from metaseq.core.version import __version__

INFEASIBLE, BAD_INPUT, CLOSED_PIPE = 1, 2, 141


class _Messages(logging.Handler):
    """Looks up `sys.stderr` for each message, since a progress bar may have replaced it."""

    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr, flush=True)


class _Exit:
    """The last of the exit handlers. It spares Python freeing each object: 5% of a short run."""

    code: Any = None

    def __call__(self) -> None:
        if isinstance(self.code, int):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(self.code)


def _with_exit_codes(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**arguments: Any) -> None:
        try:
            command(**arguments)
        except (InputError, InfeasibleError) as error:
            print(f"error: {printable(str(error))}", file=sys.stderr)
            raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else INFEASIBLE) from None
        except KeyboardInterrupt:
            raise typer.Exit(signals.exit_code()) from None
        except (RuntimeError, ImportError) as error:
            # Ctrl-C in the middle of an import can come out wrapped in another error.
            if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
                raise typer.Exit(signals.exit_code()) from None
            raise

    return run


def _show_version(asked: bool) -> None:
    if asked:
        print(f"metaseq {__version__}")
        raise typer.Exit


def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Balance and sequence mixed-model assembly lines.

    To try it: metaseq example ebike --output ebike.toml; metaseq solve ebike.toml
    """


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_top)
    for module in pkgutil.iter_modules(commands.__path__):
        command = getattr(
            importlib.import_module(f"{commands.__name__}.{module.name}"), module.name
        )
        app.command(module.name)(_with_exit_codes(command))
    return app


def _run() -> Any:
    """Run the command line, and give its exit code."""
    try:
        signals.listen()
        build_app()(prog_name="metaseq")
    except KeyboardInterrupt:
        return signals.exit_code()
    except SystemExit as stop:
        return stop.code


def main() -> None:
    stdout, _ = streams.guard("stdout"), streams.guard("stderr")
    logger = logging.getLogger("metaseq")
    logger.addHandler(_Messages())
    logger.setLevel(logging.INFO)
    logger.propagate = False
    # Imports make many objects and little garbage, so it is collected seldom. And NumPy's threads
    # for algebra would spin for a while after its import, in the way of the others.
    gc.set_threshold(50_000)
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
    atexit.register(leave := _Exit())
    code = _run()
    sys.stdout.flush()
    if code in (128 + SIGINT, signals.exit_code()):
        # A thread may still be inside the compiler, where an orderly shutdown would crash.
        os._exit(signals.exit_code())
    if stdout.reader_left:
        code = code or CLOSED_PIPE
    elif stdout.error and code != BAD_INPUT:
        reason = f"cannot be written: {stdout.error.strerror}; send it elsewhere"
        print(f"error: standard output: {reason}", file=sys.stderr)
        code = BAD_INPUT
    leave.code = code or 0
    sys.exit(code)
