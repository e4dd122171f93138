"""LDraw's affine maps. Its axes are right-handed, and -y is up."""

from typing import NamedTuple

Vector = tuple[float, float, float]


class Transform(NamedTuple):
    """Where a file's origin and unit axes land. The axes are the columns of its matrix."""

    origin: Vector = (0, 0, 0)
    x_axis: Vector = (1, 0, 0)
    y_axis: Vector = (0, 1, 0)
    z_axis: Vector = (0, 0, 1)

    @property
    def axes(self) -> tuple[Vector, Vector, Vector]:
        return self.x_axis, self.y_axis, self.z_axis

    def turn(self, vector: Vector) -> Vector:
        _, (a, d, g), (b, e, h), (c, f, i) = self
        x, y, z = vector
        return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z

    def move(self, point: Vector) -> Vector:
        x, y, z = self.turn(point)
        return x + self.origin[0], y + self.origin[1], z + self.origin[2]

    def after(self, inner: "Transform") -> "Transform":
        return Transform(self.move(inner.origin), *map(self.turn, inner.axes))
