"""The `qslib` command. Each subcommand is a module with HELP, add_arguments and run."""

import argparse
import codecs
import io
import os
import sys
from collections.abc import Sequence

from .. import __version__
from . import cascade, course_command, reproduce_command

COMMANDS = {
    "cascade": cascade,
    "course": course_command,
    "reproduce": reproduce_command,
}


def _as_typed(error: UnicodeError) -> tuple[bytes, int]:
    """In a C locale, the accents of a file's name reach us as stray bytes. Print them as UTF-8."""
    assert isinstance(error, UnicodeEncodeError)
    stray = error.object[error.start : error.end]
    try:
        return stray.encode(errors="surrogateescape").decode().encode(), error.end
    except UnicodeError:
        return stray.encode(errors="backslashreplace"), error.end


def main(argv: Sequence[str] | None = None) -> int:
    codecs.register_error("qslib-as-typed", _as_typed)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="qslib-as-typed")
    parser = argparse.ArgumentParser(
        prog="qslib", description="The error cascade of a gene network."
    )
    parser.add_argument("--version", action="version", version=f"qslib {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(subparsers.add_parser(name, help=module.HELP, description=module.HELP))
    arguments = parser.parse_args(argv)
    command = COMMANDS[arguments.command]
    try:
        status = command.run(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except ModuleNotFoundError as error:
        extra = f"[{command.EXTRA}]" if hasattr(command, "EXTRA") else ""
        message = (
            f'{error.name} is not installed. In qslib\'s folder, run: pip install ".{extra}". '
            "If you have qslib's wheel, put its file name in place of the dot."
        )
    except MemoryError:
        message = "There is not enough memory. Close other programs, or use fewer genes."
    except (ValueError, OSError) as error:
        message = str(error)
    print(f"qslib {arguments.command}: {message}", file=sys.stderr)
    return 2
