from devices.admin import calendars, history, learning, simulation
from devices.commissioning import components, discovery, maps, programs

__all__ = [
    "calendars",
    "components",
    "discovery",
    "history",
    "learning",
    "maps",
    "programs",
    "simulation",
]
