"""The data that a test of the schema has to be made in.

Where no clause leads to a named individual, a test individual can stand beside any model of the data, so no
data is needed. Otherwise a clash with a part of the known facts is a clash with all of them, a model of
their quotient is a model of them, and only what neither shows takes the whole.
"""

from functools import cached_property

import numpy as np

from reasoning.hermit.abox import Abox
from reasoning.hermit.tableau import TooSlowError
from reasoning.knowledge import Knowledge
from reasoning.logic.clauses import EVERYTHING, IN_GROUP
from reasoning.logic.theory import Theory
from reasoning.premodel import Effort
from reasoning.relation import EMPTY, Relation
from reasoning.schema.recent import Recent
from reasoning.scope import FactSet, among, links, relevant
from reasoning.settling.colours import both_ways
from reasoning.settling.quotient import WORTHWHILE, clusters, merged_facts, split_counted

FEW_INDIVIDUALS = 500
"""Up to here, every run takes all the data."""
_SPLITS = 3


class Surroundings:
    def __init__(self, knowledge: Knowledge, facts: FactSet, named: Relation) -> None:
        """The individuals in `named` are in the fragment, and stay themselves in the quotient."""
        self._knowledge = knowledge
        self._named = named & facts.get(EVERYTHING, EMPTY)
        self._quotient: list[Abox | None] = []
        self.whole = Abox(facts)
        self.is_small = len(facts.get(EVERYTHING, EMPTY)) <= FEW_INDIVIDUALS or not facts

    @cached_property
    def fragment(self) -> Abox:
        if self.is_small:
            return self.whole
        return Abox(among(self._knowledge.theory, self.whole.facts, self._named))

    def quotient(self, effort: Effort) -> Abox | None:
        """A quotient that has a model, if one can be found that is much smaller than the data."""
        if not self._quotient:
            self._quotient = [None if self.is_small else self._find_quotient(effort)]
        return self._quotient[0]

    @cached_property
    def patience(self) -> float:
        """The seconds to give a run on merged individuals, who can be far harder to count."""
        return 2 + len(self.whole) / 20_000

    def _find_quotient(self, effort: Effort) -> Abox | None:
        theory, facts = self._knowledge.theory, self.whole.facts
        colours = clusters(theory, facts)
        colours.single_out(self._named.keys)
        edges = {one: pairs for one, pairs in links(theory, facts).items() if one != IN_GROUP}
        for _ in range(_SPLITS):
            split_counted(theory, facts, colours)
            if colours.count() > WORTHWHILE * len(colours.nodes):
                return None
            abox = Abox(merged_facts(theory, facts, colours))
            try:
                if self._knowledge.tableau.satisfiable(theory, abox, effort, seconds=self.patience):
                    return abox
            except TooSlowError:
                return None
            colours.split_by_neighbours(both_ways(edges))
        return None


class Data:
    """Hands out surroundings, which are costly to convert, and so are shared."""

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self.aliases = knowledge.models.known.structure.aliases
        self._none = Surroundings(knowledge, {}, EMPTY)
        self._recent: Recent[tuple[frozenset[int], frozenset[int]], Surroundings] = Recent(4)

    def around(self, theory: Theory, *, always: bool = False) -> Surroundings:
        """For the session's theory, or an extension of it."""
        if not theory.anchors and not always:
            return self._none
        named = theory.anchors
        if theory.base is not None:
            named |= {individual for _, individual in theory.normaliser.members}
        key = named, theory.constrained
        if (found := self._recent.get(key)) is None:
            facts = relevant(theory, self.knowledge.models.known.structure.named_facts())
            ids = Relation.of(self.aliases.representatives(np.fromiter(named, np.int64)))
            found = self._recent.put(key, Surroundings(self.knowledge, facts, ids))
        return found
