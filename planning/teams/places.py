"""The names by which commands, facts and the map call the places of a teams cell."""

from planning.solvers.teams.site import Square

GATE = "gate"


def name_of(team: str, square: Square | None) -> str:
    """Such as "carving/3,1", or "carving/gate"."""
    return f"{team}/{square[0]},{square[1]}" if square else f"{team}/{GATE}"


def parse(name: str) -> tuple[str, Square | None]:
    team, _, rest = name.partition("/")
    x, _, y = rest.partition(",")
    return team, (int(x), int(y)) if x.isdecimal() and y.isdecimal() else None
