"""Joins rows with one atom of each kind, over whole columns.

Facts hold for all members of a group or for none, so a variable that a fact binds stays one representative
for as long as only facts read it. Triples and derived atoms tell the members apart, and need `ungroup` first.
"""

from planner.knowledge import Knowledge
from planner.lookups import Lookup, find_derived, find_facts, find_triples
from planner.matches import fact_keys, in_relation
from planner.methods import Join
from planner.record import StepRecord
from planner.rows import SETTLED, Output, Pending, Rows
from planner.settling import recall
from reasoning.asserted import AssertedIndex
from reasoning.atoms import DerivedAtom, FactAtom, TripleAtom, Variable
from reasoning.partition import Partition
from reasoning.premodel import Effort
from reasoning.relation import Relation, distinct, pack


def join_facts(
    rows: Rows, atom: FactAtom, knowledge: Knowledge, step: StepRecord, trusting: bool, join: Join | None
) -> Output:
    """Known facts first, then possible ones as pending. `trusting` accepts those remembered as entailed."""
    lookup, places, known = find_facts(rows, atom, knowledge.premodel, join)
    step.join = lookup.join

    def build(start: int, stop: int) -> Rows:
        sources, values = lookup.matches.fetch(start, stop)
        if not lookup.free and len(sources) == rows.count and stop <= known:
            return rows
        joined = rows.take(sources).extended(lookup.free, values, len(knowledge.premodel.aliases) > 0)
        if stop <= known:
            return joined.agreeing(lookup.free, values)
        fetched = iter(values)
        keys = fact_keys([next(fetched) if place is None else place[sources] for place in places]).copy()
        keys[: max(known - start, 0)] = SETTLED
        joined = joined.with_pending((*joined.pending, Pending(atom.predicate, keys, step)))
        return recall(joined.agreeing(lookup.free, values), len(rows.pending), knowledge, trusting)

    return Output(lookup.matches.size, build)


def join_triples(
    rows: Rows, atom: TripleAtom, index: AssertedIndex, step: StepRecord, join: Join | None
) -> Output:
    return _output(rows, find_triples(rows, atom, index, join), step)


def join_derived(
    rows: Rows, atom: DerivedAtom, effort: Effort, step: StepRecord, join: Join | None
) -> Output:
    return _output(rows, find_derived(rows, atom, effort, join), step)


def ungroup(rows: Rows, variable: Variable, aliases: Partition) -> Output:
    """Replaces a column of representatives by the members of their groups. No row drops out."""
    representatives, grouped = rows.columns[variable], rows.grouped - {variable}
    groups = distinct(representatives)
    which, names = aliases.members(groups)
    if len(names) == len(groups):
        return Output(rows.count, Rows(rows.columns, rows.count, grouped, rows.pending).between)
    matches = in_relation(Relation.of(pack(groups[which], names)), (representatives, None), rows.count)

    def build(start: int, stop: int) -> Rows:
        sources, (members,) = matches.fetch(start, stop)
        taken = rows.take(sources)
        return Rows({**taken.columns, variable: members}, taken.count, grouped, taken.pending)

    return Output(matches.size, build)


def _output(rows: Rows, lookup: Lookup, step: StepRecord) -> Output:
    step.join = lookup.join

    def build(start: int, stop: int) -> Rows:
        sources, values = lookup.matches.fetch(start, stop)
        return rows.take(sources).extended(lookup.free, values, grouped=False).agreeing(lookup.free, values)

    return Output(lookup.matches.size, build)
