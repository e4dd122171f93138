"""Takes commands to the devices and follows them, so that no action is repeated blindly."""

from dataclasses import dataclass

from devices.execution import reports
from devices.execution.components import Components
from devices.execution.control import Control
from devices.models import Command
from devices.ports import FAILED, Clock, Phase, Refused, Report, Request, Unreachable
from orders import lifecycle
from orders.models import Job, Status
from planning.solvers.acting import Failure

# A command is overdue after this many times its expected duration, plus the grace.
PATIENCE = 3
GRACE_S = 60


@dataclass(frozen=True)
class Ticket:
    """What a refinement stack holds while it waits for a command."""

    command: Command

    def ended(self) -> bool:
        command = self.command
        if command.status in (Command.Status.FAILED, Command.Status.CANCELLED):
            raise Failure(f"{command.text}: {command.detail or command.outcome or 'cancelled'}")
        return command.status == Command.Status.SUCCEEDED


class Dispatcher:
    """RAE's execution platform. It begins with the commands that the last executor left open."""

    def __init__(self, control: Control, components: Components, clock: Clock) -> None:
        self._control, self._components, self._clock = control, components, clock
        left_open = control.cell.commands.filter(status__in=Command.OPEN)
        self._open = list(left_open.select_related("job"))

    def is_working_for(self, job: Job) -> bool:
        return any(command.job == job for command in self._open)

    def trigger(self, command: Command) -> Ticket:
        command.cell = self._control.cell
        command.deadline = self._deadline(command)
        with self._control.over_job(command.job) as job:
            if job.status == Status.QUEUED:
                lifecycle.move_job(job, Status.IN_PRODUCTION)
            if job.status != Status.IN_PRODUCTION and not command.tidies_up:
                # Cancelled or blocked a moment ago. The next round drops the stack that waits.
                return Ticket(command)
            command.save()
        self._open.append(command)
        self._follow(command)
        return Ticket(command)

    def poll(self) -> None:
        for command in list(self._open):
            self._follow(command)

    def call_off(self, job: Job) -> None:
        """Ask the devices to stop what they are doing for a cancelled job."""
        for command in list(self._open):
            if command.job == job and not command.tidies_up:
                command.job.status = Status.CANCELLED

    def _deadline(self, command: Command) -> float:
        return self._clock.now() + PATIENCE * command.expected_s + GRACE_S

    def _follow(self, command: Command) -> None:
        try:
            self._advance(command)
        except Unreachable as error:
            if command.status != Command.Status.PENDING and self._clock.now() > command.deadline:
                reports.record_unknown(self._control, command, f"there is no answer ({error})")
        if command.status not in Command.OPEN:
            self._open.remove(command)

    def _advance(self, command: Command) -> None:
        if command.status == Command.Status.PENDING:
            self._send(command)
            return
        adapter = self._components.adapter(command.device)
        if _is_called_off(command):
            adapter.cancel(str(command.key))
        overdue = self._clock.now() > command.deadline  # read first: the answer takes time
        report = adapter.exe_status_get(str(command.key))
        if report.phase in (Phase.ENDED, Phase.CANCELLED):
            reports.record_end(self._control, command, report)
        elif report.phase is Phase.NEVER_SEEN and command.status != Command.Status.RUNNING:
            self._send(command)
        elif report.phase is not Phase.RUNNING:
            reports.record_unknown(self._control, command, "the device cannot say")
        elif overdue:
            reports.record_unknown(self._control, command, "it is long overdue")
        elif command.status == Command.Status.SENT:
            self._record_running(command)

    def _send(self, command: Command) -> None:
        """Only for a command that the device is known not to have started."""
        if _is_called_off(command):
            reports.record_end(self._control, command, Report(Phase.CANCELLED))
            return
        if command.status == Command.Status.UNKNOWN:
            reports.record_end(self._control, command, Report(Phase.ENDED, FAILED, "never arrived"))
            return
        adapter = self._components.adapter(command.device)
        with self._control.over_cell():
            if command.status == Command.Status.PENDING:
                command.status, command.deadline = Command.Status.SENT, self._deadline(command)
                command.save(update_fields=["status", "deadline"])
        lease = self._control.lease_number
        try:
            adapter.func_set(Request(str(command.key), command.action, command.arguments, lease))
        except Refused as refusal:
            report = Report(Phase.ENDED, FAILED, f"refused, as {refusal}")
            reports.record_end(self._control, command, report)
        else:
            self._record_running(command)

    def _record_running(self, command: Command) -> None:
        reports.record_running(self._control, command, command.expected_s / self._clock.speed)


def _is_called_off(command: Command) -> bool:
    return command.job.status == Status.CANCELLED and not command.tidies_up
