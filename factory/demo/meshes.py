"""The meshes of the desk gadget's parts. Each is a prism, so it is generated and not stored."""

import math

# The number of sides, and the width and the height in millimetres.
PRISMS = {
    "gadget-body-round.obj": (24, 64, 32),
    "gadget-body-square.obj": (4, 64, 32),
    "gadget-body-hexagon.obj": (6, 64, 32),
    "gadget-knob.obj": (24, 26, 18),
}


def prism(sides: int, width_mm: float, height_mm: float) -> bytes:
    """As OBJ. Its triangles are those of the top, of the sides and of the bottom, in that order."""
    radius = width_mm / 2 / math.cos(math.pi / sides)
    angles = [math.tau * (corner + 0.5) / sides for corner in range(sides)]
    ring = [f"v {radius * math.cos(a):.3f} {radius * math.sin(a):.3f}" for a in angles]
    top, bottom = range(1, sides + 1), range(sides + 1, 2 * sides + 1)
    walls = [(top[n - 1], bottom[n - 1], bottom[n], top[n]) for n in range(sides)]
    lines = [f"{vertex} {z}" for z in (height_mm, 0) for vertex in ring]
    lines += [f"f {' '.join(map(str, face))}" for face in (top, *walls, bottom[::-1])]
    return "\n".join([*lines, ""]).encode()
