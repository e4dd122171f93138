"""The Celery application."""

from collections.abc import Sequence
from typing import Any

from celery import Celery, bootsteps, signals

from devices.forecast import rescheduling
from devices.forecast.figures.days import count_days
from devices.forecast.what_if.minding import start_what_if
from factory.upkeep import retention
from frontend import mail
from planning import tasks

SWEEP_EVERY_S = 5
CHORES = {  # each task, and the seconds between its runs
    tasks.sweep: SWEEP_EVERY_S,
    mail.send_letters: SWEEP_EVERY_S,
    retention.prune: 3600,
    start_what_if: 10,
    count_days: 300,
}

app = Celery("lotone")
app.config_from_object("django.conf:settings", namespace="CELERY")


@signals.worker_ready.connect
def take_up_planning(**kwargs: Any) -> None:
    # Orders still being planned may be those that this worker had when it stopped.
    tasks.queue(tasks.sweep, 0)


@signals.task_success.connect
def reschedule_after_sweep(sender: Any, **kwargs: Any) -> None:
    # As a chore of its own it would come with each sweep, and keep a second process alive.
    if sender.name == tasks.sweep.name:
        rescheduling.queue_stale()


class Sweeper(bootsteps.StartStopStep):
    """Queues the chores for as long as the worker is connected, in place of a beat process."""

    timers: Sequence[Any] = ()

    def start(self, consumer: Any) -> None:
        every = consumer.timer.call_repeatedly
        self.timers = [every(seconds, tasks.queue, [task]) for task, seconds in CHORES.items()]

    def stop(self, consumer: Any) -> None:
        for timer in self.timers:
            timer.cancel()


app.steps["consumer"].add(Sweeper)
