"""The planners, by name: the built-in ones, and those that installed packages add."""

from collections.abc import Mapping
from functools import cache
from types import MappingProxyType
from typing import TYPE_CHECKING

from planner.cluster import ClusterPlanner
from planner.dynamic import DynamicPlanner
from planner.errors import PlannerError
from planner.interface import Planner
from planner.optimal import OptimalPlanner
from planner.random import RandomPlanner
from planner.static import StaticPlanner
from planner.written import WrittenPlanner

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

ENTRY_POINT_GROUP = "scops.planners"

_BUILT_IN: tuple[Planner, ...] = (
    OptimalPlanner(),
    StaticPlanner(),
    DynamicPlanner(),
    ClusterPlanner(),
    RandomPlanner(),
    WrittenPlanner(),
)

PLANNERS: Mapping[str, Planner] = MappingProxyType({planner.name: planner for planner in _BUILT_IN})
"""The built-in planners. No package can replace one."""
DEFAULT_PLANNER = PLANNERS["optimal"]


def planner_named(name: str) -> Planner:
    """Installed packages are looked through only for a name that is not built in."""
    if name in PLANNERS:
        return PLANNERS[name]
    if name not in _entry_points():
        raise PlannerError(
            f"There is no planner named {name!r}. Choose one of: {', '.join(planner_names())}."
        )
    return _installed(name)


def planner_names() -> list[str]:
    return list(dict.fromkeys([*PLANNERS, *sorted(_entry_points())]))


@cache
def _entry_points() -> Mapping[str, "EntryPoint"]:
    from importlib.metadata import entry_points

    return {entry.name: entry for entry in entry_points(group=ENTRY_POINT_GROUP)}


@cache
def _installed(name: str) -> Planner:
    entry = _entry_points()[name]
    try:
        planner: Planner = entry.load()()
    except Exception as error:
        raise PlannerError(f"The planner {name!r} cannot be loaded from {entry.value}: {error!r}.") from error
    if getattr(planner, "name", None) != name or not callable(getattr(planner, "plan", None)):
        raise PlannerError(f"{entry.value} is no planner: it needs a method `plan` and the `name` {name!r}.")
    return planner
