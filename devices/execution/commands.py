"""Turns the steps of a job's plan into commands, in words for devices and for people."""

from typing import Any

from devices.models import Command
from orders.bill import brick_sku
from orders.models import Job
from planning.routing import Routing, builder, steps_done
from planning.solvers.rmdp.grounding import Call
from planning.solvers.rmdp.layout import Layout
from planning.solvers.rmdp.lifted import DONE, place

_PREPOSITIONS = {"from": "from", "to": "to", "onto": "onto", "base": "onto", "station": "at"}


def piece_name(job: Job, part: str) -> str:
    """What devices call a part, since many jobs have one of the same name."""
    return f"job-{job.pk}/{part}"


class Commands:
    """Makes one job's commands, unsaved."""

    def __init__(self, job: Job, routing: Routing, layout: Layout) -> None:
        self._job, self._routing, self._layout = job, routing, layout

    def for_call(self, call: Call) -> Command:
        parts = {key: call.arguments[key] for key in call.parts}
        pieces = {key: piece_name(self._job, part) for key, part in parts.items()}
        taken = self._routing.taken
        arguments: dict[str, Any] = call.arguments | pieces
        if items := {pieces[key]: taken[part] for key, part in parts.items() if part in taken}:
            arguments["items"] = items
        return Command(
            job=self._job,
            device=call.device,
            action=call.function,
            arguments=arguments,
            text=f"{self._layout.label(call.device)}: {call.function} {self._phrase(call)}".strip(),
            effects=call.effects,
            uses=dict.fromkeys(parts.values(), ""),
            expected_s=call.seconds,
        )

    def for_brick(self, part: str, robot: str, index: int) -> Command:
        """The command for one step of a part's assembly plan."""
        build = self._routing.built[part]
        step = build.steps[index]
        brick = build.bricks[step["bricks"][0]]
        sku = brick_sku(brick["part"], brick["color"])
        arguments = {"part": piece_name(self._job, part), "brick": step["bricks"][0], "item": sku}
        if step["action"] == "place":
            box = {key: brick[key] for key in ("x", "y", "z", "dx", "dy", "dz")}
            arguments |= {"box": box, "direction": step["direction"], "grip": step["grip"]}
        facts = {steps_done(part): str(index + 1), builder(part): robot}
        if index + 1 == len(build.steps):
            facts[place(part)] = self._layout.device[robot].node
        text = f"{step['action']} {brick['color']} {brick['part']}"
        return Command(
            job=self._job,
            device=robot,
            action=step["action"],
            arguments=arguments,
            text=f"{self._layout.label(robot)}: {text} (step {index + 1} of {len(build.steps)})",
            effects={DONE: facts},
            uses={part: sku} if step["action"] == "pick" else {},
            expected_s=build.seconds,
        )

    def _phrase(self, call: Call) -> str:
        """Such as "body onto AGV at Printers". Stored JSON keeps no order, so this sorts."""
        order = ["part", "", *_PREPOSITIONS]
        words = []
        for key in sorted(call.arguments, key=lambda k: (order.index(k if k in order else ""), k)):
            if key != "material":
                value = call.arguments[key]
                label = value if key in call.parts else self._layout.label(value)
                words.append(f"{_PREPOSITIONS.get(key, '')} {label}".strip())
        return " ".join(words)
