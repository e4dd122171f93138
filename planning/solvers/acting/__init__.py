"""The Refinement Acting Engine (RAE) of Ghallab, Nau and Traverso, and RAE-Plan."""

from planning.solvers.acting.rae_plan import RaePlan
from planning.solvers.acting.refinement import (
    Body,
    Chooser,
    Failure,
    Handle,
    Method,
    Platform,
    Rollout,
    Task,
    Together,
    Wait,
)
from planning.solvers.acting.stack import Stack

__all__ = [
    "Body",
    "Chooser",
    "Failure",
    "Handle",
    "Method",
    "Platform",
    "RaePlan",
    "Rollout",
    "Stack",
    "Task",
    "Together",
    "Wait",
]
