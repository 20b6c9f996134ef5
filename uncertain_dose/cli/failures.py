"""Every failure as a message and an exit code."""

import platform
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import typer

from uncertain_dose._version import __version__
from uncertain_dose.errors import InputError, RunError, cause_of
from uncertain_dose.messages import Message, Text, about

NOT_SHOWN, BAD_INPUT, RUN_FAILED, INTERRUPTED, TERMINATED = 1, 2, 3, 130, 143


class Terminated(KeyboardInterrupt):
    """SIGTERM, which ends a command as Ctrl-C does."""


@contextmanager
def reported(advice: Text = "", closing: Text = "") -> Iterator[None]:
    """Print any failure inside, and exit.

    `advice` follows one that is not the input's fault, and `closing` follows every one.
    """
    try:
        yield
    except typer.Exit:
        raise
    except InputError as error:
        lines, code = [_error(error.message)], BAD_INPUT
    except RunError as error:
        lines, code = [_error(str(error)), advice], RUN_FAILED
    except OSError as error:
        lines, code = [_error(_cause(error)), advice], RUN_FAILED
    except Terminated:
        lines, code = [Message("Terminated."), advice], TERMINATED
    except KeyboardInterrupt:
        lines, code = [Message("Interrupted."), advice], INTERRUPTED
    except BaseException as error:  # a library's panic or exit is no Exception
        lines, code = [_error(_unexpected(error)), *_trace(error)], RUN_FAILED
    else:
        return
    with suppress(OSError):  # the code must survive a closed pipe
        typer.echo("\n".join(map(str, filter(None, [*lines, closing]))).strip(), err=True)
    raise typer.Exit(code)


def _error(text: Text) -> Text:
    return Message("error: {text}", text=text)


def _cause(error: OSError) -> Message:
    return about(str(error.filename), cause_of(error)) if error.filename else cause_of(error)


def _unexpected(error: BaseException) -> Message:
    if isinstance(error, MemoryError):
        return Message(
            "the program ran out of memory. Close other programs, or ask for fewer --samples or "
            "--jobs. If the study is small, please report this to its maintainers, with the "
            "command, the study, its files and these lines:"
        )
    return Message(
        "the program failed unexpectedly, and gives no verdict. Please report this to its "
        "maintainers, with the command, the study, its files and these lines:"
    )


def _trace(error: BaseException) -> list[str]:
    """For the maintainers, so it is not translated."""
    frames = [
        f"  {'/'.join(Path(frame.f_code.co_filename).parts[-2:])}:{line} in {frame.f_code.co_name}"
        for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    return [
        f"  uncertain-dose {__version__}, Python {platform.python_version()}, {sys.platform}",
        *frames[-12:],
        f"  {traceback.format_exception_only(error)[0].strip()[:1000]}",
    ]
