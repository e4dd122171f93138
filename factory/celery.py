"""The Celery application."""

from typing import Any

from celery import Celery, bootsteps, signals

from planning import tasks

SWEEP_EVERY_S = 5

app = Celery("lotone")
app.config_from_object("django.conf:settings", namespace="CELERY")


@signals.worker_ready.connect
def take_up_planning(**kwargs: Any) -> None:
    # Orders still being planned may be those that this worker had when it stopped.
    tasks.queue(tasks.sweep, 0)


class Sweeper(bootsteps.StartStopStep):
    """Queues the sweep for as long as the worker is connected, in place of a beat process."""

    def start(self, consumer: Any) -> None:
        self.timer = consumer.timer.call_repeatedly(SWEEP_EVERY_S, tasks.queue, [tasks.sweep])

    def stop(self, consumer: Any) -> None:
        if timer := getattr(self, "timer", None):
            timer.cancel()


app.steps["consumer"].add(Sweeper)
