"""Turns the steps of a job's plan into commands, in words for devices and for people."""

from typing import Any

from devices.execution.work import Work
from devices.models import Command
from orders.bill import brick_sku
from planning.routing import builder, steps_done
from planning.solvers.rmdp import Facts
from planning.solvers.rmdp.grounding import Call
from planning.solvers.rmdp.lifted import DONE, place

_PREPOSITIONS = {"from": "from", "to": "to", "onto": "onto", "base": "onto", "station": "at"}


def for_call(work: Work, call: Call, expects: Facts) -> Command:
    """Unsaved, like all commands here."""
    parts = {key: call.arguments[key] for key in call.parts}
    pieces = {key: work.piece(part) for key, part in parts.items()}
    taken = work.routing.taken
    arguments: dict[str, Any] = call.arguments | pieces
    if items := {pieces[key]: taken[part] for key, part in parts.items() if part in taken}:
        arguments["items"] = items
    return Command(
        job=work.job,
        device=call.device,
        action=call.function,
        arguments=arguments,
        text=f"{work.layout.label(call.device)}: {call.function} {_phrase(work, call)}".strip(),
        expects=expects,
        effects=call.effects,
        uses=dict.fromkeys(parts.values(), ""),
        tidies_up=work.is_stopping,
        expected_s=call.seconds,
    )


def for_brick(work: Work, part: str, robot: str) -> Command:
    """The command for the next step of a part's assembly plan."""
    build, index = work.routing.built[part], int(work.facts[steps_done(part)])
    step = build.steps[index]
    brick = build.bricks[step["bricks"][0]]
    sku = brick_sku(brick["part"], brick["color"])
    arguments = {"part": work.piece(part), "brick": step["bricks"][0], "item": sku}
    if step["action"] == "place":
        box = {key: brick[key] for key in ("x", "y", "z", "dx", "dy", "dz")}
        arguments |= {"box": box, "direction": step["direction"], "grip": step["grip"]}
    facts = {steps_done(part): str(index + 1), builder(part): robot}
    if index + 1 == len(build.steps):
        facts[place(part)] = work.layout.device[robot].node
    text = f"{step['action']} {brick['color']} {brick['part']}"
    return Command(
        job=work.job,
        device=robot,
        action=step["action"],
        arguments=arguments,
        text=f"{work.layout.label(robot)}: {text} (step {index + 1} of {len(build.steps)})",
        expects={steps_done(part): str(index)},
        effects={DONE: facts},
        uses={part: sku} if step["action"] == "pick" else {},
        tidies_up=work.is_stopping,
        expected_s=build.seconds,
    )


def _phrase(work: Work, call: Call) -> str:
    """Such as "body onto AGV at Printers". Stored JSON keeps no order, so this sorts."""
    order = ["part", "", *_PREPOSITIONS]
    words = []
    for key in sorted(call.arguments, key=lambda k: (order.index(k if k in order else ""), k)):
        if key != "material":
            value = call.arguments[key]
            label = value if key in call.parts else work.layout.label(value)
            words.append(f"{_PREPOSITIONS.get(key, '')} {label}".strip())
    return " ".join(words)
