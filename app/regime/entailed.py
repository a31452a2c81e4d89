"""The OWL 2 Direct Semantics regime: a pattern matches what the ontology entails.

A conjunction is monotone: with fewer rows in one atom, every solution is still a solution. So under a limit,
atoms with a variable class or property are first tried with the rows that cost nothing.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from app.regime.assertions import Conjunction
from app.regime.bindings import visible
from app.regime.context import Context
from app.regime.statements import triple_text
from app.regime.translation import Translation
from app.sparql.source import Graph, Term, TriplePattern
from planner.executor import execute
from planner.interface import Planner
from planner.record import Record
from planner.settling import Settling
from reasoning.atoms import Atom, FactAtom, Table
from reasoning.dataset import Document
from reasoning.premodel import Effort
from reasoning.schema.inquiry import Inquiry, RefusedError
from reasoning.session import Session

_GROWTH = 8


class Regime:
    """Long-lived, and safe to use from several threads. It reasons only when a pattern needs it to."""

    def __init__(self, session: Session, documents: Sequence[Document] = ()) -> None:
        self.session = session
        self.context = Context(session, documents)

    def fact_atoms(self, patterns: Sequence[TriplePattern]) -> list[FactAtom] | None:
        """The pattern's atoms, if all are class, property or equality assertions."""
        try:
            atoms = Translation(self.context, patterns, Inquiry(Effort(), checks=False)).conjunction.atoms
        except RefusedError:
            return None
        facts = [atom for atom in atoms if isinstance(atom, FactAtom)]
        return facts if len(facts) == len(atoms) else None

    def graph(
        self,
        planner: Planner,
        record: Record,
        *,
        known_only: bool = False,
        settling: Settling = Settling.LATE,
    ) -> Graph:
        """With `known_only` no check is made, and `record.possible_dropped` says if rows may be missing."""
        return EntailedGraph(self.context, planner, record, Settling.NEVER if known_only else settling)


@dataclass(frozen=True, eq=False)
class EntailedGraph:
    context: Context
    planner: Planner
    record: Record
    settling: Settling

    def match(
        self,
        patterns: Sequence[TriplePattern],
        given: Table,
        text_of: Callable[[int], Term],
        limit: int | None = None,
    ) -> Table:
        inquiry = Inquiry(self.record.effort, checks=self.settling is not Settling.NEVER)
        translation = Translation(self.context, patterns, inquiry)
        for triple, reading in translation.readings.items():
            self.record.readings[triple_text(triple), reading] = None
        conjunction = translation.conjunction
        for atoms in _cheapest_first(conjunction) if limit is not None else [conjunction.atoms]:
            table = self._solve(atoms, conjunction, given, limit)
            if limit is not None and table.rows >= limit:
                break
        self.record.possible_dropped |= inquiry.incomplete
        return visible(table)

    def _solve(
        self, atoms: Sequence[Atom], conjunction: Conjunction, given: Table, limit: int | None
    ) -> Table:
        holders = {
            variable: list(held.values())
            for variable, held in conjunction.holders.items()
            if sum(variable in atom.variables for atom in atoms) == len(held)
        }
        session, wanted = self.context.session, limit
        while True:
            found = execute(
                atoms, session, self.planner, self.record, given=given, limit=wanted, settling=self.settling
            )
            table = self.context.written_forms.kept(found, holders) if holders else found
            if wanted is None or limit is None or table.rows >= limit or found.rows < wanted:
                return table
            wanted *= _GROWTH


def _cheapest_first(conjunction: Conjunction) -> Iterator[Sequence[Atom]]:
    atoms = dict(enumerate(conjunction.atoms))
    if conjunction.asserted:
        yield list((atoms | conjunction.unchecked | conjunction.asserted).values())
    if conjunction.unchecked:
        yield list((atoms | conjunction.unchecked).values())
    yield conjunction.atoms
