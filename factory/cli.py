"""The `lotone` command. Subcommands import only what they need, so `plan` never loads Django."""

import importlib.util
import os
import sys
from collections.abc import Sequence

from factory import places

USAGE = """\
usage: lotone COMMAND ...

  up [--port 8000] [--speed N] [--empty]    start everything on this machine
  token USER                                print a new API token
  plan KIND FILE [--json] [--time-limit S]  run one planner on a file
  trial FILE [--json] [--engine E]          run an ARIAC 2019 kitting trial
  import KIND FILE, export KIND FILE        items, stock or orders, as CSV or XLSX
  export_factory, import_factory FILE       the whole factory as YAML
  test [PYTEST ARGUMENTS]                   run the tests (in a checkout)
  doctor                                    find out what is wrong with the set-up
  backup FILE, restore FILE                 save all data, or put it back

  prepare, web, worker, executor            the parts of `up`, one at a time

`lotone COMMAND --help` says more. Django's own commands, such as createsuperuser, work too."""


def main() -> None:
    try:
        sys.exit(_run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:  # as in `plan ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)


def _run(arguments: Sequence[str]) -> int:
    match arguments:
        case [] | ["help" | "--help" | "-h"]:
            print(USAGE)
            return 0
        case ["up", *rest]:
            from factory.supervisor import up

            return up.main(rest)
        case ["plan", *rest]:
            from planning import cli

            return cli.main(rest)
        case ["trial", *rest]:
            from devices.simulation.kitting.cli import main as trial

            return trial(rest)
        case ["test", *rest]:
            return _test(rest)
    return _django(arguments)


def _django(arguments: Sequence[str]) -> int:
    from django.core.management import execute_from_command_line

    os.environ["DJANGO_SETTINGS_MODULE"] = "factory.settings"
    os.environ["LOTONE_PROCESS"] = arguments[0]
    execute_from_command_line(["lotone", *arguments])
    return 0


def _test(arguments: Sequence[str]) -> int:
    if not (places.CODE / "manage.py").exists():
        print("The tests are only in a checkout of Lotone.", file=sys.stderr)
        return 2
    if not importlib.util.find_spec("pytest_django"):
        print(
            "Install the test tools first: pip install -r tests/requirements.txt", file=sys.stderr
        )
        return 2
    import pytest

    os.chdir(places.CODE)
    # A file's tests stay together, since some share a running stack.
    parallel = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]
    can_share = importlib.util.find_spec("xdist")
    return pytest.main(["--ds=tests.settings", *(parallel if can_share else []), *arguments])
