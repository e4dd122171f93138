"""Finds and solves the polisher's paths."""

from planning.models import TaskPlan
from planning.motion.models import Area, ToolPath
from planning.solvers import polishing
from planning.solvers.documents import InputError
from planning.task_plans import TIME_LIMIT_S, digest_of


def find(area: Area) -> ToolPath:
    """The stored path, without its waypoints, or a new and pending one."""
    digest = digest_of([area.mesh.digest, area.mesh.units, area.faces, area.tool])
    new = {"mesh": area.mesh, "faces": area.faces, "tool": area.tool}
    path = ToolPath.objects.defer("path_data", "faces").get_or_create(digest=digest, defaults=new)[
        0
    ]
    if not path.is_solved and path.mesh_id != area.mesh_id:  # its own may have been deleted
        path.mesh = area.mesh
        path.save(update_fields=["mesh"])
    return path


def solve(path: ToolPath) -> None:
    mesh = path.mesh
    if not mesh or path.digest != digest_of([mesh.digest, mesh.units, path.faces, path.tool]):
        path.delete()  # the mesh has changed since it was asked for
        return
    try:
        result = polishing.solve(mesh.surface, path.faces, TIME_LIMIT_S, **path.tool)
    except InputError as error:
        path.status, path.reason = TaskPlan.Status.INFEASIBLE, str(error)
    else:
        path.status, path.reason = result.status.value, result.reason
        if result.path:
            path.path_data = result.path.model_dump(mode="json")
            path.length_mm = round(result.path.length_mm, 1)
    path.save()
