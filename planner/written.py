"""The order as typed. An atom that shares no variable with those before it waits until it does."""

from collections.abc import Sequence

from planner.interface import Situation, Step


class WrittenPlanner:
    name = "written"

    def plan(self, situation: Situation) -> Sequence[Step]:
        return [Step(situation.candidates[0])]
