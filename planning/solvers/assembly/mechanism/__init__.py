"""A second domain for the same search: parts that block each other and need different tools."""

from planning.solvers.assembly.mechanism.design import (
    EXTENSIONS,
    Mechanism,
    Part,
    from_data,
    load,
    read,
)
from planning.solvers.assembly.mechanism.process import solve

__all__ = ["EXTENSIONS", "Mechanism", "Part", "from_data", "load", "read", "solve"]
