from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from devices.models.execution import Command
from orders.models import Job
from planning.models import Cell


class Answer(models.TextChoices):
    RETRY = "retry", _("Try again")
    BY_HAND = "by_hand", _("Done by hand")
    SCRAP = "scrap", _("Scrap")
    KEEP = "keep", _("Keep")
    DONE = "done", _("Done")
    FAILED = "failed", _("Not done")
    PROBLEM = "problem", _("Problem")


class Alarm(models.Model):
    """Something that needs a person. They write the answer, and the executor carries it out."""

    class Kind(models.TextChoices):
        INSTRUCTION = "instruction", _("Manual step")
        GAVE_UP = "gave_up", _("Keeps failing")
        UNKNOWN = "unknown", _("Outcome unknown")
        PALLET = "pallet", _("Pallet change")
        LEFTOVERS = "leftovers", _("Parts left over")

    cell = models.ForeignKey(Cell, models.CASCADE, db_index=False, related_name="alarms")
    kind = models.CharField(max_length=12, choices=Kind)
    text = models.TextField()
    job = models.ForeignKey(Job, models.CASCADE, related_name="alarms")
    command = models.ForeignKey(Command, models.CASCADE, null=True, related_name="alarms")
    parts = models.JSONField(default=list, help_text=_("Those that the answer Scrap applies to."))
    choices = models.JSONField(help_text=_("Answers, or for an unknown outcome the outcomes."))
    raised_at = models.DateTimeField(auto_now_add=True)
    stand_in_at = models.FloatField(
        null=True, help_text=_("When the simulated operator will answer.")
    )
    taken_by = models.CharField(max_length=150, blank=True)
    answer = models.CharField(max_length=50, blank=True)
    note = models.TextField(blank=True)
    is_open = models.BooleanField(default=True)

    class Meta:
        ordering = ["id"]
        indexes = [models.Index(fields=["cell"], condition=Q(is_open=True), name="open_alarms")]

    def __str__(self) -> str:
        return self.text

    @property
    def labelled_choices(self) -> list[tuple[str, str]]:
        labels = dict(Answer.choices)
        return [(choice, str(labels.get(choice, choice.capitalize()))) for choice in self.choices]
