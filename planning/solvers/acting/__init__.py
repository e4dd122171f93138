"""The Refinement Acting Engine (RAE) of Ghallab, Nau and Traverso."""

from planning.solvers.acting.refinement import (
    Body,
    Failure,
    Handle,
    Method,
    Platform,
    Task,
    Together,
    Wait,
)
from planning.solvers.acting.stack import Stack

__all__ = ["Body", "Failure", "Handle", "Method", "Platform", "Stack", "Task", "Together", "Wait"]
