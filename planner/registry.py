"""The planners, by name."""

from collections.abc import Mapping
from types import MappingProxyType

from planner.cluster import ClusterPlanner
from planner.dynamic import DynamicPlanner
from planner.errors import PlannerError
from planner.interface import Planner
from planner.static import StaticPlanner
from planner.written import WrittenPlanner

_BUILT_IN: tuple[Planner, ...] = (StaticPlanner(), DynamicPlanner(), ClusterPlanner(), WrittenPlanner())

PLANNERS: Mapping[str, Planner] = MappingProxyType({planner.name: planner for planner in _BUILT_IN})
DEFAULT_PLANNER = PLANNERS["static"]


def planner_named(name: str) -> Planner:
    if name not in PLANNERS:
        raise PlannerError(f"There is no planner named {name!r}. Choose one of: {', '.join(PLANNERS)}.")
    return PLANNERS[name]
