"""What the product drawings share. Only numbers and `rgb` colours go into markup unescaped."""

from collections.abc import Iterable, Sequence

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from planning.solvers.assembly import rgb

Point = tuple[float, float]


def shade(colour: str, light: float) -> str:
    """The colour mixed with white (up to 1) or with black (down to -1)."""
    towards = 255 if light > 0 else 0
    channels = bytes.fromhex(rgb(colour)[1:])
    return "#" + bytes(round(c + (towards - c) * abs(light)) for c in channels).hex()


def pair(point: Point) -> str:
    return f"{round(point[0], 1):.10g} {round(point[1], 1):.10g}"


def line(points: Iterable[Point]) -> str:
    return "M" + " ".join(map(pair, points))


def polygon(points: Iterable[Point]) -> str:
    return line(points) + "Z"


def filled(path: str, colour: str) -> str:
    # The stroke closes the hairline that anti-aliasing leaves between neighbouring faces.
    return f'<path d="{path}" fill="{colour}" stroke="{colour}"/>'


def faces_viewer(points: Sequence[Point]) -> bool:
    """Whether the outline runs clockwise on the screen."""
    edges = zip(points, [*points[1:], points[0]], strict=True)
    return sum(a[0] * b[1] - b[0] * a[1] for a, b in edges) > 0


def document(body: str, extent: Sequence[Point], label: str, margin: float) -> SafeString:
    """An `<svg>` that shows all the points of `extent`."""
    xs, ys = zip(*extent, strict=True)
    corner = (min(xs) - margin, min(ys) - margin)
    size = (max(xs) - min(xs) + 2 * margin, max(ys) - min(ys) + 2 * margin)
    return format_html(
        '<svg class="drawing" viewBox="{} {}" role="img" aria-label="{}">{}</svg>',
        pair(corner),
        pair(size),
        label,
        mark_safe(body),
    )
