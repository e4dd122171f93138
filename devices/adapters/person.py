"""A station that is a person. Each command is an instruction, answered with Done or Problem."""

from django.utils.translation import gettext as _

from devices import alarms
from devices.models import Alarm, Answer, Command, Component
from devices.ports import FAILED, Clock, DeviceState, Phase, Report, Request
from devices.simulation.derived import model_of
from orders import locks
from planning.solvers.rmdp.lifted import DONE


class Person:
    def __init__(self, component: Component, clock: Clock) -> None:
        self._functions = tuple(model_of(component))
        self._instructions = Alarm.objects.filter(kind=Alarm.Kind.INSTRUCTION)

    def func_get(self) -> DeviceState:
        return DeviceState(self._functions, is_person=True)

    def func_set(self, request: Request) -> None:
        command = Command.objects.get(key=request.key)
        with locks.locked_job(command.job) as job:
            if not self._instructions.filter(command=command).exists():
                choices = [Answer.DONE, Answer.PROBLEM]
                alarms.raise_alarm(job, Alarm.Kind.INSTRUCTION, request.text, choices, command)

    def exe_status_get(self, key: str) -> Report:
        if not (instruction := self._instructions.filter(command__key=key).first()):
            return Report(Phase.NEVER_SEEN)
        if instruction.is_open:
            return Report(Phase.RUNNING)
        if instruction.answer == Answer.PROBLEM:
            return Report(Phase.ENDED, FAILED, instruction.note or _("a problem was reported"))
        return Report(Phase.ENDED, DONE) if instruction.answer else Report(Phase.CANCELLED)

    def cancel(self, key: str) -> None:
        # Somebody who has taken the step on may be half-way through it.
        waiting = self._instructions.filter(command__key=key, is_open=True, taken_by="")
        if instruction := waiting.first():
            with locks.locked_job(instruction.job) as job:
                if waiting.exists():
                    alarms.close_alarm(job, instruction, _("no longer needed"))
