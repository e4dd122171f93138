"""Teams of robots that lend each other workers (Saribatur, Erdem and Patoglu, IROS 2014)."""

from planning.solvers.teams.global_plan import GlobalPlan, in_turn, mediate, solve
from planning.solvers.teams.local.task import Task, Terms
from planning.solvers.teams.local.team import Team
from planning.solvers.teams.mediator import Brief
from planning.solvers.teams.messages import Reply, Request, Topic
from planning.solvers.teams.site import Hybrid, Measure, Site
from planning.solvers.teams.situation import Action, Function, Piece, Robot, Situation, effect

__all__ = [
    "Action",
    "Brief",
    "Function",
    "GlobalPlan",
    "Hybrid",
    "Measure",
    "Piece",
    "Reply",
    "Request",
    "Robot",
    "Site",
    "Situation",
    "Task",
    "Team",
    "Terms",
    "Topic",
    "effect",
    "in_turn",
    "mediate",
    "solve",
]
