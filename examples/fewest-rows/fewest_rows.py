"""A planner for Scops: the atom that gives the fewest rows goes next."""

from planner.interface import Situation, Step


class FewestRows:
    name = "fewest-rows"

    def plan(self, situation: Situation) -> list[Step]:
        estimates = {
            index: situation.costs.dynamic(situation.atoms[index], situation.bindings)
            for index in situation.candidates
        }
        best = min(estimates, key=lambda index: estimates[index].rows)
        return [Step(best, estimates[best])]
