"""The refinement methods of a job.

A generator cannot be stored, so each method works out what is left to do from the recorded
world. That is all it takes to carry on after a restart.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property, partial

from devices.execution.commands import Commands
from devices.execution.components import Components
from devices.execution.control import Control
from devices.execution.dispatch import Dispatcher
from devices.execution.leases import Leases
from devices.models import Command, Run
from orders.models import Job
from planning.models import Plan
from planning.routing import NOWHERE, builder, steps_done
from planning.solvers import hoca
from planning.solvers.acting import Body, Failure, Method, Task, Together, Wait
from planning.solvers.rmdp import Problem
from planning.solvers.rmdp.grounding import Call
from planning.solvers.rmdp.lifted import place

ATTEMPTS = 10  # failures in a row at one step, after which a person is needed
TIDY_PLANNING_S = 3


@dataclass(frozen=True)
class Floor:
    """What the jobs of a cell share."""

    control: Control
    components: Components
    leases: Leases
    dispatcher: Dispatcher


def _task(name: str, body: Callable[[], Body], attempts: int = 1) -> Task:
    """A task that has one method."""
    return Task(name, lambda: [Method(name, body, attempts)])


class JobMethods:
    def __init__(self, floor: Floor, job: Job, plan: Plan) -> None:
        self._floor, self._job = floor, job
        self._routing, self._layout = plan.routing, plan.cell_revision.layout
        self._grounding = plan.routing.grounding
        self._commands = Commands(job, self._routing, self._layout)
        self._tidying = False

    def produce(self) -> Task:
        return _task("produce the unit", self._produce)

    def stop(self) -> Task:
        """Bring a cancelled job to a safe point, with every gripper and vehicle empty."""
        self._tidying = True
        return _task("stop the job", self._stop)

    def _produce(self) -> Body:
        yield from self._take_up()
        facts = self._facts()
        yield Together(
            [self._make(part) for part in self._routing.made if facts[place(part)] == NOWHERE]
            + [self._build(part) for part in self._routing.built if facts[place(part)] == NOWHERE]
        )
        problem = self._grounding.problem
        yield from self._follow_policy(problem, hoca.restore(problem, self._routing.policy))

    def _stop(self) -> Body:
        self._floor.dispatcher.call_off(self._job)
        yield from self._take_up()
        facts = self._facts()
        for part, build in self._routing.built.items():
            done = int(facts[steps_done(part)])
            if done and build.steps[done - 1]["action"] == "pick":
                yield self._brick_step(part, facts[builder(part)], done)
        places = [name for name in self._grounding.problem.goal if name.startswith("place(")]
        if carried := [name for name in places if facts[name] in self._layout.vehicles]:
            goal = dict.fromkeys(carried, self._layout.output)
            problem = self._grounding.problem.model_copy(
                update={"init": self._state(), "goal": goal}
            )
            result = hoca.solve(problem, TIDY_PLANNING_S, improve_for=0)
            if result.policy is None:
                raise Failure(f"no way was found to unload the vehicles: {result.reason}")
            yield from self._follow_policy(problem, result.policy)

    def _take_up(self) -> Body:
        """Let commands from before a restart end, then free the machines that are done with."""
        while self._floor.dispatcher.is_working_for(self._job):
            yield Wait()
        facts = self._facts()
        unbuilt = [part for part in self._routing.built if facts[place(part)] == NOWHERE]
        keep = {*self._carriers, *(facts[builder(part)] for part in unbuilt)}
        self._floor.leases.release(self._job, self._floor.leases.held_by(self._job) - keep)

    # Making a part

    def _make(self, part: str) -> Task:
        def methods() -> list[Method]:
            calls = sorted(self._routing.made[part], key=lambda call: self._is_taken(call.device))
            return [Method(c.device, partial(self._make_on, part, c), ATTEMPTS) for c in calls]

        return Task(f"make the {part}", methods)

    def _make_on(self, part: str, call: Call) -> Body:
        yield from self._lease_machine(part, call.device)
        try:
            yield from self._command(self._commands.for_call(call))
        except Failure:
            self._release_machine(call.device)
            raise
        self._release_machine(call.device)

    # Following the assembly plan

    def _build(self, part: str) -> Task:
        def methods() -> list[Method]:
            begun_by = self._facts()[builder(part)]
            robots = [begun_by] if begun_by else self._routing.built[part].robots
            robots = sorted(robots, key=self._is_taken)
            return [Method(robot, partial(self._build_on, part, robot)) for robot in robots]

        return Task(f"build the {part}", methods)

    def _build_on(self, part: str, robot: str) -> Body:
        yield from self._lease_machine(part, robot)
        done = int(self._facts()[steps_done(part)])
        for index in range(done, len(self._routing.built[part].steps)):
            yield self._brick_step(part, robot, index)
        self._release_machine(robot)

    def _brick_step(self, part: str, robot: str, index: int) -> Task:
        def attempt() -> Body:
            yield from self._command(self._commands.for_brick(part, robot, index))

        return _task(f"do step {index + 1} of the {part}", attempt, ATTEMPTS)

    # Following the policy

    def _follow_policy(self, problem: Problem, policy: hoca.Policy) -> Body:
        yield from self._lease(self._carriers)
        while not problem.is_goal(self._state()):
            yield _task("take the next step", partial(self._policy_step, policy), ATTEMPTS)

    def _policy_step(self, policy: hoca.Policy) -> Body:
        # Each attempt asks afresh: after a drop the next step is a pickup, not the same load.
        try:
            action = policy.action(self._state())
        except hoca.DeadEnd:
            raise Failure("the unit cannot be finished from how things now stand") from None
        if action:
            yield from self._command(self._commands.for_call(self._grounding.calls[action]))

    # What all methods use

    @cached_property
    def _carriers(self) -> list[str]:
        """Every device that the policy may call on, vehicles first."""
        used = {call.device for call in self._grounding.calls.values()}
        return sorted(used, key=lambda name: (name not in self._layout.vehicles, name))

    @cached_property
    def _machines(self) -> dict[str, str]:
        """Which part has each machine, as two parts of one job may want the same one."""
        facts = self._facts()
        unbuilt = [part for part in self._routing.built if facts[place(part)] == NOWHERE]
        return {facts[builder(part)]: part for part in unbuilt if facts[builder(part)]}

    def _lease_machine(self, part: str, device: str) -> Body:
        while self._machines.setdefault(device, part) != part:
            yield Wait()
        yield from self._lease([device])

    def _release_machine(self, device: str) -> None:
        del self._machines[device]
        self._floor.leases.release(self._job, [device])

    def _lease(self, devices: Collection[str]) -> Body:
        leases = self._floor.leases
        while (taken := leases.acquire(self._job, devices)) and (holder := leases.holder(taken)):
            yield Wait(f"waiting for {self._layout.label(taken)}, held by order {holder.order_id}")

    def _is_taken(self, device: str) -> bool:
        return bool(self._floor.leases.holder(device) or self._floor.components.fault(device))

    def _command(self, command: Command) -> Body:
        while fault := self._floor.components.fault(command.device):
            yield Wait(f"waiting for {self._layout.label(command.device)}, offline as {fault}")
        command.tidies_up = self._tidying
        yield command

    def _facts(self) -> dict[str, str]:
        return dict(Run.objects.get(job=self._job).facts)

    def _state(self) -> dict[str, str]:
        """The recorded world, in the variables of the job's problem."""
        recorded = self._floor.control.state().facts | self._facts()
        init = self._grounding.problem.init
        return {variable: recorded.get(variable) or start for variable, start in init.items()}
