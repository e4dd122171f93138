"""The method of a job: make its parts, have a tour finish and deliver them, stack it, close it.

A generator cannot be stored, so every method works out what is left to do from the recorded
world. That is all it takes to carry on after a restart.
"""

from django.utils.translation import gettext as _

from devices import alarms
from devices.execution.building import Building
from devices.execution.floor import Floor
from devices.execution.making import Making
from devices.execution.palletising import NoArmPath, Stacker
from devices.execution.work import Work
from devices.models import Alarm, Answer, Run
from orders import lifecycle, stock
from orders.models import Job, Status
from planning.builds import bench_of
from planning.solvers.acting import Body, Together, Wait
from planning.solvers.rmdp.situation import Part


def produce(floor: Floor, work: Work) -> Body:
    yield from take_up(floor, work)
    routing = work.routing
    making = [Making(floor, work, part).task() for part in routing.made]
    yield Together([*making, *(Building(floor, work, part).task() for part in routing.built)])
    yield from have_carried(floor, work, routing.parts)
    try:
        yield from Stacker(floor, work).stack()
    except NoArmPath as error:
        give_up(floor, work, str(error))
        yield Wait()  # and the agenda drops this stack
        return
    yield from have_carried(floor, work, routing.parts)  # a last drive may be booked to it
    with floor.control.over_job(work.job) as job:
        if job.status == Status.QUEUED:  # it lay ready at the output
            lifecycle.move_job(job, Status.IN_PRODUCTION)
        if job.status == Status.IN_PRODUCTION:
            for part in routing.taken:
                stock.issue(job, part)
            lifecycle.move_job(job, Status.COMPLETED)
            close(job)
            work.is_completed = True


def take_up(floor: Floor, work: Work) -> Body:
    """Let the commands of an earlier stack end, then free the machines that are done with."""
    while floor.dispatcher.open_for(work.job):
        yield Wait()
    for lease in floor.leases.of(work.job):
        if work.exists(lease.part) or not work.facts.get(bench_of(lease.part)):
            floor.leases.release(lease)


def have_carried(floor: Floor, work: Work, parts: tuple[Part, ...]) -> Body:
    work.to_carry = parts
    while not work.is_delivered or floor.dispatcher.open_for(work.job):
        yield Wait(work.held_up)


def give_up(floor: Floor, work: Work, reason: str) -> None:
    """Block the job. One that is cancelled already is closed, and left to a person to clear."""
    with floor.control.over_job(work.job) as job:
        if job.status in (Status.QUEUED, Status.IN_PRODUCTION):
            lifecycle.move_job(job, Status.BLOCKED, reason)
        elif work.is_stopping and job.run.is_open:
            text = _("Clear the parts of order %(order)s away by hand. %(reason)s") % {
                "order": job.order_id,
                "reason": reason,
            }
            alarms.raise_alarm(job, Alarm.Kind.LEFTOVERS, text, [Answer.KEEP, Answer.SCRAP])
            for lease in floor.leases.of(job):
                floor.leases.release(lease)
            close(job)


def close(job: Job) -> None:
    stock.release(job.reservations.all())
    Run.objects.filter(job=job).update(is_open=False, in_tour=False)
