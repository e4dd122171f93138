"""Feeds our own parsers mangled files. Each must answer, or refuse with an `InputError`.

`python -m tests.fuzzing [SECONDS [SEED]]` gives each parser that much CPU time.
"""

import random
import re
import signal
import sys
import time
import traceback

import yaml

from planning.solvers import ppddl
from planning.solvers.assembly.formats import reading
from planning.solvers.documents import InputError
from planning.solvers.rmdp.grounding import ground
from planning.solvers.rmdp.layout import Layout
from planning.solvers.rmdp.lifted import parse_domain
from planning.solvers.rmdp.situation import Part, Situation
from planning.solvers.schedule import fjsp
from planning.solvers.schedule.dispatching import dispatch
from tests.shared import CHECKOUT
from tests.shop_files import ARCH, CART

HANG_S = 5
TOKEN = re.compile(r"\s+|[\w.$?/-]+|.", re.DOTALL)
AWKWARD = [
    *("", "0", "-1", "-0", "1e999", "nan", "inf", ".inf", ".nan", "1/0", "0/0", "1e-320", "1_0"),
    *("9" * 30, "9" * 5000, "0x", "0x2FFFFFF", "²", "٣", "\0", "İ", "\u2028", "\t", "\n"),
    *("null", "true", "2001-13-45", "2001-01-01", "12:30", "=", "<<", "&a", "*a", "!x"),
    *("!!binary ", "!!int ", "!!bool ", "!!timestamp ", "{}", "[]", "{[1]: 2}"),
    *("$", "$x", "?", "?x", "-", ":", ",", '"', "'", "\\", "%s", "()", "(())"),
    *("(" * 2000, "[" * 2000, "(and " * 400 + ")" * 400, "(not)", "(either)", "(probabilistic)"),
]

MPD = f"""0 FILE main.ldr
1 16 0 0 0 0 0 1 0 1 0 -1 0 0 arch.ldr
0 STEP
1 0x2FF0000 200 -8 0 1 0 0 0 1 0 0 0 1 3020.dat
0 FILE arch.ldr
0 !COLOUR Own CODE 600 VALUE #112233 EDGE #333333
{ARCH.decode()}2 24 0 0 0 1 1 1
0 NOFILE
"""
PPDDL = """(define (domain ferry) (:requirements :adl :probabilistic-effects :rewards)
  (:types car - load port) (:constants home - port)
  (:predicates (at ?c - load ?p - port) (here ?p - port) (sunk)) (:functions (toll ?p - port))
  (:action sail :parameters (?from ?to - port)
    :precondition (and (here ?from) (not (= ?from ?to)) (imply (sunk) (exists (?p) (here ?p))))
    :effect (and (decrease (reward) (toll ?to)) (probabilistic 1/10 (sunk) 0.8 (and (here ?to)
      (not (here ?from)) (forall (?c - (either car load)) (when (at ?c ?from) (at ?c ?to))))))))
~(define (problem one) (:domain ferry) (:objects a b - car away - port)
  (:init (here home) (at a home) (= (toll away) 2) (= (toll home) 1.5))
  (:goal (or (at a away) (at b away))) (:goal-reward 10) (:metric maximize (reward)))"""
JOB_SHOPS = [
    "2 3 1.5\n2 2 1 5 3 4 1 2 7\n3 1 3 2 2 1 6 2 3 1 1 9\n",
    "2 2\n1 2 0 3 1 4\n2 1 1 2 1 0 5\n",
]
DEMO = CHECKOUT / "factory" / "demo"


def read_ldraw(text):
    reading.read(text.encode(), "model.mpd")


def read_ppddl(text):
    domain, _, problem = text.partition("~")
    ppddl.solve(ppddl.parse(domain, problem), 0.2)


def read_job_shop(text):
    next(dispatch(fjsp.parse(text, "shop.txt")))


def demo_layout():
    cell = yaml.safe_load((DEMO / "cell.yaml").read_text())
    fields = ("name", "kind", "node", "speed", "offers")
    devices = [{key: device[key] for key in fields if key in device} for device in cell["devices"]]
    return Layout(nodes=cell["nodes"], lanes=cell["lanes"], devices=devices, output=cell["output"])


def read_domain(text, layout=demo_layout()):  # noqa: B008 (it never changes)
    ground(parse_domain(text), layout, Situation(parts=(Part(name="part", station=layout.output),)))


PARSERS = {
    "LDraw": (read_ldraw, [MPD, CART.decode()]),
    "PPDDL": (read_ppddl, [PPDDL]),
    "domain": (read_domain, [(DEMO / "domain.yaml").read_text()]),
    "job shop": (read_job_shop, JOB_SHOPS),
}


def mangle(text, luck):
    tokens = TOKEN.findall(text)
    for _ in range(luck.choice((1, 1, 1, 2, 3, 8))):
        words = [i for i, token in enumerate(tokens) if not token.isspace()] or [0]
        at, other = luck.choice(words), luck.choice(words)
        stretch = luck.choice((1, 1, 1, 2, 3, 5, 20))
        tokens[at : at + luck.choice((0, 1, 1, 1, stretch))] = luck.choice(
            ([], [luck.choice(AWKWARD)], [luck.choice(AWKWARD)], tokens[other : other + stretch])
        )
    return "".join(tokens)


class Hang(BaseException):
    pass


def _hang(*arguments):
    raise Hang


def crashes(parser, seeds):
    """For each kind of crash, the first seed that shows it."""
    read, samples = PARSERS[parser]
    found = {}
    signal.signal(signal.SIGVTALRM, _hang)
    for seed in seeds:
        luck = random.Random(seed)
        text = mangle(luck.choice(samples), luck)
        signal.setitimer(signal.ITIMER_VIRTUAL, HANG_S)
        try:
            read(text)
        except InputError:
            pass
        except (Exception, Hang) as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [f for f in frames if "planning" in f.filename][-1]
            found.setdefault(f"{type(error).__name__} in {ours.name}: {ours.line}", seed)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    return found


def _seeds_for(seconds, first):
    end, seed = time.process_time() + seconds, first
    while time.process_time() < end:
        yield (seed := seed + 1)
    print(f"{seed - first:,} files", end=", ")


if __name__ == "__main__":
    seconds, first = [*map(int, sys.argv[1:]), *(60, 0)[len(sys.argv) - 1 :]]
    for name in PARSERS:
        print(name, end=": ")
        kinds = crashes(name, _seeds_for(seconds, first))
        print(
            f"{len(kinds)} kinds of crash",
            *(f"  seed {s}: {k}" for k, s in kinds.items()),
            sep="\n",
        )
