"""Draws a brick model in isometric view. Each kind of slice is drawn once, and then reused."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from django.utils.safestring import SafeString

from frontend.drawing import svg
from frontend.drawing.depth import back_to_front
from frontend.drawing.svg import Point
from planning.solvers.assembly import Brick

STUD_ACROSS, STUD_DOWN, PLATE_UP = 17, 10, 8
STUD_HEIGHT = 3.6  # low enough to stay within its brick's outline, so depth can ignore studs
SIDE_LIGHT = (-0.04, -0.26, -0.1, -0.04)  # the faces towards -y, +x, +y and -x
TOP_LIGHT = 0.16
FADED = 0.68
MAX_GRID_STUDS = 150  # more lines than this would merge


def draw_bricks(
    bricks: Sequence[Brick], label: str, placed_at: Sequence[int] | None = None
) -> SafeString:
    """With `placed_at`, each brick is hidden until its step, in front of the model's shadow."""
    bricks = [_from_the_front(brick) for brick in bricks]
    plate = _base_plate(bricks)
    outlines = [_outline(brick) for brick in bricks]
    body = f'<path class="base-plate" d="{svg.polygon(plate)}"/>'
    if placed_at is not None:
        body += f'<path class="to-come" d="{"".join(map(svg.polygon, outlines))}"/>'
    if placed_at is None or placed_at:
        body += _slices(bricks, placed_at)
    extent = [*plate, *(outline[0] for outline in outlines)]
    return svg.document(body, extent, label, margin=STUD_DOWN)


def draw_stage(
    before: Sequence[Brick], added: Sequence[Brick], whole: Sequence[Brick], label: str
) -> SafeString:
    """New bricks stand out from paler old ones, in a frame that fits the whole."""
    lowest = min(brick.z for brick in whole)  # above 0 for what is built aside

    def seen(brick: Brick, colour: str) -> Brick:
        return _from_the_front(replace(brick, z=brick.z - lowest, color=colour))

    bricks = [seen(brick, svg.shade(brick.color, FADED)) for brick in before]
    bricks += [seen(brick, brick.color) for brick in added]
    frame = [_from_the_front(brick) for brick in whole]
    plate = _base_plate(frame)
    body = f'<path class="base-plate" d="{svg.polygon(plate)}"/>'
    body += f'<path class="stud-grid" d="{_stud_grid(frame)}"/>'
    body += _slices(bricks, None, bold=range(len(before), len(bricks)))
    tops = (project(b.x, b.y, b.z + b.dz - lowest) for b in frame)
    return svg.document(body, [*plate, *tops], label, margin=STUD_DOWN)


def turned(brick: Brick, quarters: int) -> Brick:
    """With its model turned anticlockwise, so that its left side comes to the front."""
    for _ in range(quarters):
        facing = {"+x": "+y", "+y": "-x", "-x": "-y", "-y": "+x"}.get(brick.facing or "")
        x = 1 - brick.y - brick.dy
        brick = replace(brick, x=x, y=brick.x, dx=brick.dy, dy=brick.dx, facing=facing)
    return brick


def project(x: float, y: float, z: float) -> Point:
    return (x - y) * STUD_ACROSS, (x + y) * STUD_DOWN - z * PLATE_UP


def _from_the_front(brick: Brick) -> Brick:
    """A model's y runs away from its front, and the drawing's runs towards the viewer."""
    facing = {"+y": "-y", "-y": "+y"}.get(brick.facing or "", brick.facing)
    return replace(brick, y=1 - brick.y - brick.dy, facing=facing)


def _slices(
    bricks: Sequence[Brick], placed_at: Sequence[int] | None, bold: range = range(0)
) -> str:
    stamps: dict[tuple, _Stamp] = {}
    uses = []
    for index, bottom, top in back_to_front(bricks):
        brick = bricks[index]
        cut = (bottom - brick.z, top - brick.z)
        kind = (brick.part, brick.dx, brick.facing, brick.color, cut, index in bold)
        if not (stamp := stamps.get(kind)):
            stamp = stamps[kind] = _Stamp(brick, *cut, repr(kind), is_bold=index in bold)
        x, y = project(brick.x, brick.y, brick.z)
        step = f' data-step="{placed_at[index]:d}"' if placed_at else ""
        uses.append(f'<use href="#{stamp.id}" x="{x}" y="{y}"{step}/>')
    return f"<defs>{''.join(stamp.markup() for stamp in stamps.values())}</defs>{''.join(uses)}"


def _plate_edges(bricks: Sequence[Brick]) -> tuple[int, int, int, int]:
    x0, x1 = min(b.x for b in bricks) - 1, max(b.x + b.dx for b in bricks) + 1
    y0, y1 = min(b.y for b in bricks) - 1, max(b.y + b.dy for b in bricks) + 1
    return x0, x1, y0, y1


def _base_plate(bricks: Sequence[Brick]) -> list[Point]:
    x0, x1, y0, y1 = _plate_edges(bricks)
    return [project(x, y, 0) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]


def _stud_grid(bricks: Sequence[Brick]) -> str:
    """Lets a reader count where the first bricks go."""
    x0, x1, y0, y1 = _plate_edges(bricks)
    if max(x1 - x0, y1 - y0) > MAX_GRID_STUDS:
        return ""
    lines = [(project(x, y0, 0), project(x, y1, 0)) for x in range(x0, x1 + 1)]
    lines += [(project(x0, y, 0), project(x1, y, 0)) for y in range(y0, y1 + 1)]
    return "".join(map(svg.line, lines))


def _outline(brick: Brick) -> list[Point]:
    """Clockwise from the highest corner on the screen."""
    x0, y0, z0 = brick.x, brick.y, brick.z
    x1, y1, z1 = x0 + brick.dx, y0 + brick.dy, z0 + brick.dz
    corners = (x0, y0, z1), (x1, y0, z1), (x1, y0, z0), (x1, y1, z0), (x0, y1, z0), (x0, y1, z1)
    return [project(*corner) for corner in corners]


@dataclass
class _Stamp:
    """A slice of a brick, drawn from the brick's own lowest corner."""

    brick: Brick
    bottom: int
    top: int
    kind: str
    is_bold: bool

    @cached_property
    def id(self) -> str:
        # Several drawings share a page, so one id must always mean one look.
        return "b" + hashlib.sha256(self.kind.encode()).hexdigest()[:10]

    def markup(self) -> str:
        low, high = self._section(self.bottom), self._section(self.top)
        faces, edges = [], []
        for side, light in enumerate(SIDE_LIGHT):
            a, b = side, (side + 1) % 4
            if svg.faces_viewer(face := [high[a], low[a], low[b], high[b]]):
                faces.append(svg.filled(svg.polygon(face), svg.shade(self.brick.color, light)))
                edges += [face] if self.bottom == 0 else [face[:2], face[2:]]
        if self.top == self.brick.dz:
            faces.append(svg.filled(svg.polygon(high), svg.shade(self.brick.color, TOP_LIGHT)))
            faces.append(self._studs())
            edges.append([*high, high[0]])
        ink, width = ("#111", 1.4) if self.is_bold else (svg.shade(self.brick.color, -0.5), 0.6)
        path = "".join(map(svg.line, edges))
        lines = f'<path d="{path}" fill="none" stroke="{ink}" stroke-width="{width}"/>'
        return f'<g id="{self.id}" stroke-width=".6">{"".join(faces)}{lines}</g>'

    def _section(self, height: int) -> list[Point]:
        """The corners of the brick at a height. A slope narrows from its sockets to its studs."""
        brick, shape = self.brick, self.brick.shape
        rows = shape.socket_rows + (shape.stud_rows - shape.socket_rows) * height / brick.dz
        x0, x1 = {"+x": (0, rows), "-x": (brick.dx - rows, brick.dx)}.get(
            brick.facing or "", (0, brick.dx)
        )
        y0, y1 = {"+y": (0, rows), "-y": (brick.dy - rows, brick.dy)}.get(
            brick.facing or "", (0, brick.dy)
        )
        return [project(x, y, height) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]

    def _studs(self) -> str:
        brick, pitch = self.brick, self.brick.shape.pitch
        centres = [
            project(x + pitch / 2, y + pitch / 2, brick.dz)
            for x in range(0, brick.dx, pitch)
            for y in range(0, brick.dy, pitch)
            if brick.has_stud(brick.x + x, brick.y + y)
        ]
        rx, ry, rise = 7 * pitch, 4 * pitch, STUD_HEIGHT * pitch
        starts = [svg.line([(x - rx, y - rise)]) for x, y in centres]
        arc = f"a{rx} {ry} 0 0 0"
        walls = "".join(f"{start}v{rise}{arc} {2 * rx} 0v-{rise}Z" for start in starts)
        caps = "".join(f"{start}{arc} {2 * rx} 0{arc} -{2 * rx} 0" for start in starts)
        dark, light = svg.shade(brick.color, -0.2), svg.shade(brick.color, 0.28)
        return f'<path d="{walls}" fill="{dark}"/><path d="{caps}" fill="{light}" stroke="{dark}"/>'
