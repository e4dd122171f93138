"""Draws a mechanism as a chart, with each part above the ones that it is fitted to."""

from collections.abc import Iterator, Sequence
from graphlib import TopologicalSorter

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.text import Truncator

from frontend.drawing import svg
from frontend.drawing.svg import Point
from planning.solvers.assembly.mechanism import Mechanism, Part

WIDTH, HEIGHT, ACROSS, UP = 132, 48, 144, 84
IN_A_ROW = 4
MAX_CHARS = 16
TOOL_COLOURS = ("#dbe4ec", "#d9ead9", "#e6dff0", "#d6ebee", "#ece7dc")


def draw_mechanism(mechanism: Mechanism, placed_at: Sequence[int] | None = None) -> SafeString:
    """With `placed_at`, a part is only outlined until its step."""
    corners = dict(_corners(mechanism))
    body = "".join(_joint(corners[h], corners[p.name]) for p in mechanism.parts for h in p.fits_to)
    for index, part in enumerate(mechanism.parts):
        colour = TOOL_COLOURS[mechanism.tools.index(part.tool) % len(TOOL_COLOURS)]
        fitted = _tile(part, corners[part.name], colour, "#1f2429", "none")
        if placed_at is None:
            body += fitted
            continue
        body += _tile(part, corners[part.name], "#f5f6f7", "#5a636c", "4 4")
        if placed_at:
            body += f'<g data-step="{placed_at[index]:d}">{fitted}</g>'
    extent = [*corners.values(), *((x + WIDTH, y + HEIGHT) for x, y in corners.values())]
    return svg.document(body, extent, mechanism.name, margin=4)


def _corners(mechanism: Mechanism) -> Iterator[tuple[str, Point]]:
    order = TopologicalSorter({part.name: part.fits_to for part in mechanism.parts})
    order.prepare()
    y = 0
    while level := order.get_ready():
        order.done(*level)
        for start in range(0, len(level), IN_A_ROW):
            row = level[start : start + IN_A_ROW]
            yield from ((name, ((i - len(row) / 2) * ACROSS, y)) for i, name in enumerate(row))
            y -= UP


def _joint(host: Point, part: Point) -> str:
    x0, y0, x1, y1 = host[0] + WIDTH / 2, host[1], part[0] + WIDTH / 2, part[1] + HEIGHT
    bend = [(x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2), (x1, y1)]
    path = f"{svg.line([(x0, y0)])}C{' '.join(map(svg.pair, bend))}"
    return f'<path d="{path}" fill="none" stroke="#87919b" stroke-width="1.5"/>'


def _tile(part: Part, corner: Point, fill: str, ink: str, dashes: str) -> str:
    return format_html(
        '<g transform="translate({corner})"><title>{title}</title>'
        '<rect width="{width}" height="{height}" rx="8" fill="{fill}" stroke="#87919b" '
        'stroke-dasharray="{dashes}"/><text text-anchor="middle">'
        '<tspan x="{middle}" y="21" font-size="14" font-weight="600" fill="{ink}">{name}</tspan>'
        '<tspan x="{middle}" y="38" font-size="12" fill="#5a636c">\u00d7{count} · {tool}</tspan>'
        "</text></g>",
        corner=svg.pair(corner),
        title=part.name,
        width=WIDTH,
        height=HEIGHT,
        middle=WIDTH // 2,
        fill=fill,
        dashes=dashes,
        ink=ink,
        name=Truncator(part.name).chars(MAX_CHARS),
        count=part.count,
        tool=Truncator(part.tool).chars(MAX_CHARS),
    )
