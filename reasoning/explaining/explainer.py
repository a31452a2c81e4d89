"""Explains one graph: its contradiction, or why some claims follow from it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from reasoning.dataset import Triples
from reasoning.errors import Citation, ReasoningError
from reasoning.explaining.citations import Citations, Provenance
from reasoning.explaining.conflicts import ConflictSearch
from reasoning.explaining.denials import Denial, denial_of
from reasoning.explaining.locality import Modules
from reasoning.explaining.premises import NO_NAME, Premises, Selection
from reasoning.logic.clauses import SAME
from reasoning.owl.axioms import MainTriple
from reasoning.owl.expressions import THING, TOP_DATA, TOP_OBJECT, Role
from reasoning.owl.ontology import Ontology, read_ontology
from reasoning.owl.signature import PropertyKind
from reasoning.schema.claims import Claim
from reasoning.terms import Terms

MOST_COMPARED = 400
"""Past this many premises, the explanations of several claims are united as they are."""

_NO_PROVENANCE = Provenance()


@dataclass(frozen=True)
class Goal:
    claims: tuple[Claim, ...]
    """All of them hold. With none, the triple explains itself, as a label does."""
    triple: MainTriple | None = None
    """The triple that would state it. If the graph has it, no other reason is looked for."""


@dataclass(frozen=True)
class Explanation:
    axioms: tuple[Citation, ...]
    minimal: bool


def explain_inconsistency(
    terms: Terms, triples: Triples, provenance: Provenance = _NO_PROVENANCE
) -> tuple[Citation, ...]:
    """A minimal set of axioms that has no model, or none if the graph has one."""
    return Explainer(terms, triples, read_ontology(terms, triples), provenance).contradiction()


class Explainer:
    """Safe to use from several threads."""

    def __init__(self, terms: Terms, triples: Triples, ontology: Ontology, provenance: Provenance) -> None:
        self.premises = Premises(terms, triples, ontology)
        self.citations = Citations(terms, ontology, provenance)
        self._modules = Modules(ontology.statements)
        self._stating = {one.triple: at for at, one in enumerate(ontology.statements)}

    def contradiction(self) -> tuple[Citation, ...]:
        return self.citations.of(self.triples_of(self.conflict() or Selection()))

    def conflict(self) -> Selection | None:
        return ConflictSearch(self.premises, self._modules, Denial()).conflict()

    def explain(self, goals: Sequence[Goal]) -> Explanation:
        """The graph must be consistent, and entail the goals."""
        selection, others, minimal = self.support(goals)
        return Explanation(self.citations.of([*self.triples_of(selection), *others]), minimal)

    def support(self, goals: Sequence[Goal]) -> tuple[Selection, list[MainTriple], bool]:
        """The premises, the triples that explain themselves, and whether the whole is known to be minimal."""
        reasons: dict[Claim, Selection] = {}
        others = []
        for goal, row in zip(goals, self.rows_of([goal.triple for goal in goals]), strict=True):
            if goal.triple is None or row < 0:
                reasons |= {claim: self._reason(claim) for claim in goal.claims if claim not in reasons}
            elif goal.claims and goal.triple in self._stating:
                stated = Selection((self._stating[goal.triple],))
                reasons |= {claim: self._reason(claim, stated) for claim in goal.claims}
            elif not goal.claims or self.premises.names[row] == NO_NAME:
                others.append(goal.triple)
            elif not self._is_trivial(row):
                reasons |= dict.fromkeys(goal.claims, Selection((), (row,)))
        whole = _united(reasons.values())
        interact = whole.statements or SAME in self.premises.names[list(whole.facts)]
        if len(reasons) < 2 or not interact:
            return whole, others, True
        if len(whole) > MOST_COMPARED:
            return whole, others, False
        return self._shared(reasons), others, True

    def rows_of(self, triples: Sequence[MainTriple | None]) -> list[int]:
        """The position of each triple in the graph, or -1."""
        ids = self.premises.terms.id_of
        found = ((-1, None, -1) if one is None else (one[0], ids(one[1]), one[2]) for one in triples)
        numbered = [(subject, -1 if name is None else name, target) for subject, name, target in found]
        rows: list[int] = self.premises.triples.positions(
            *np.array(numbered, np.int64).reshape(-1, 3).T
        ).tolist()
        return rows

    def triples_of(self, selection: Selection) -> list[MainTriple]:
        premises, triples, rows = self.premises, self.premises.triples, list(selection.facts)
        predicates = map(premises.terms.text_of, triples.predicates[rows].tolist())
        facts = zip(triples.subjects[rows].tolist(), predicates, triples.objects[rows].tolist(), strict=True)
        return [*facts, *(premises.statements[at].triple for at in selection.statements)]

    def _is_trivial(self, row: int) -> bool:
        premises, name = self.premises, self.premises.names[row]
        is_loop = premises.triples.subjects[row] == premises.seconds[row]
        return bool(name in (THING, TOP_OBJECT, TOP_DATA) or (name == SAME and is_loop))

    def _search(self, claim: Claim) -> ConflictSearch:
        kinds = self.premises.ontology.signature.properties

        def is_data(role: Role) -> bool:
            return kinds.get(role.property) is PropertyKind.DATA

        return ConflictSearch(self.premises, self._modules, denial_of(claim, is_data))

    def _reason(self, claim: Claim, stated: Selection | None = None) -> Selection:
        search = self._search(claim)
        found = search.minimal(stated) if stated and search.holds_in(stated) else search.conflict()
        if found is None:
            raise ReasoningError(
                "It holds, but no set of axioms was found that shows it. "
                "It may rest on an axiom outside OWL 2 DL: see the warnings."
            )
        return found

    def _shared(self, reasons: dict[Claim, Selection]) -> Selection:
        """Drops each premise that the reasons for the other claims make needless."""
        searches = {claim: self._search(claim) for claim in reasons}
        whole = _united(reasons.values())
        singles = [Selection((at,)) for at in whole.statements] + [Selection((), (at,)) for at in whole.facts]
        for single in reversed(singles):
            rest = _without(whole, single)
            users = [
                claim for claim, reason in reasons.items() if len(_without(reason, single)) < len(reason)
            ]
            if all(searches[claim].holds_in(rest) for claim in users):
                whole = rest
                reasons |= dict.fromkeys(users, rest)
        return whole


def _united(selections: Iterable[Selection]) -> Selection:
    parts = list(selections)
    return Selection(
        tuple(dict.fromkeys(at for part in parts for at in part.statements)),
        tuple(dict.fromkeys(at for part in parts for at in part.facts)),
    )


def _without(whole: Selection, part: Selection) -> Selection:
    return Selection(
        tuple(at for at in whole.statements if at not in part.statements),
        tuple(at for at in whole.facts if at not in part.facts),
    )
