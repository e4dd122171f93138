from planning.models.cell import Cell, CellRevision, Device, Lane, Node, parse_teams
from planning.models.motion import Area, ArmPath, Mesh, ToolPath
from planning.models.plans import Assignment, DesignPlan, Plan, TaskPlan, Trial
from planning.models.teams import GlobalPlan, Question

__all__ = [
    "Area",
    "ArmPath",
    "Assignment",
    "Cell",
    "CellRevision",
    "DesignPlan",
    "Device",
    "GlobalPlan",
    "Lane",
    "Mesh",
    "Node",
    "Plan",
    "Question",
    "TaskPlan",
    "ToolPath",
    "Trial",
    "parse_teams",
]
