"""A reasoner made of tables, and a nested-loop evaluator to compare the executor with."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl

from reasoning.asserted import AssertedIndex
from reasoning.atoms import Estimate, FactAtom, Table, TripleAtom, Variable
from reasoning.clusters import Clusters
from reasoning.dataset import Triples
from reasoning.implications import Implications
from reasoning.partition import Partition
from reasoning.premodel import Bounds, PreModel
from reasoning.relation import Relation
from reasoning.statistics import Statistics
from reasoning.terms import Terms

SAME_AS = 99
TERMS = Terms(pl.Series([f"<t{number}>" for number in range(100)]))


def ids(values):
    return np.array(list(values), dtype=np.int64)


def key(fact):
    """A fact is an id, or a tuple of one or two."""
    if not isinstance(fact, tuple):
        return fact
    return fact[0] if len(fact) == 1 else fact[0] << 32 | fact[1]


def relation(facts):
    return Relation.of(ids(map(key, facts)))


def triples_of(triples):
    ordered = sorted(set(triples), key=lambda triple: (triple[1], triple[0], triple[2]))
    return Triples(*np.array(ordered, dtype=np.uint32).reshape(-1, 3).T)


def table_of(variables, rows):
    return Table({each: ids(row[at] for row in rows) for at, each in enumerate(variables)}, len(rows))


def rows_of(table, variables):
    assert set(table.columns) == set(variables)
    assert all(column.dtype == np.int64 and len(column) == table.rows for column in table.columns.values())
    return sorted(tuple(int(table.columns[each][row]) for each in variables) for row in range(table.rows))


@dataclass
class Facts:
    known: object = ()
    entailed: object = ()
    """Possible, and entailed."""
    refuted: object = ()
    """Possible, and not entailed."""


class World:
    """Knowledge whose checks are lookups. `batches` lists each call to `settle`."""

    def __init__(self, facts, *, individuals=(), same=(), triples=(), check_seconds=1.0):
        self.facts, self.triples, self.terms = facts, set(triples), TERMS
        aliases = Partition().joined(ids(pair[0] for pair in same), ids(pair[1] for pair in same))
        bounds = {
            predicate: Bounds(relation(each.known), relation([*each.entailed, *each.refuted]))
            for predicate, each in facts.items()
        }
        self.premodel = PreModel(bounds, relation(individuals), aliases, SAME_AS)
        self.asserted = AssertedIndex(triples_of(triples))
        self.statistics = Statistics(self.premodel, check_seconds)
        self.statistics.lookup_seconds = 1e-8  # so that plans repeat
        self.clusters = Clusters(self.premodel)
        self.implications = Implications()
        self.batches = []
        self._settled = {predicate: Relation() for predicate in facts}

    def verdicts(self, predicate, keys):
        settled, entailed = self._settled[predicate].contains(keys), self._entailed(predicate, keys)
        return settled & entailed, settled & ~entailed

    def settle(self, predicate, keys, effort):
        assert len(keys) and (np.diff(keys) > 0).all()
        assert not self._settled[predicate].contains(keys).any()
        self.batches.append((predicate, keys.tolist()))
        self._settled[predicate] |= Relation(keys)
        effort.facts_checked += len(keys)
        effort.tableau_runs += 1
        return self._entailed(predicate, keys)

    def _entailed(self, predicate, keys):
        assert self.premodel.bounds(predicate).possible.contains(keys).all()
        return relation(self.facts[predicate].entailed).contains(keys)


@dataclass(eq=False)
class Listed:
    """A derived atom whose solutions are listed. `asked` holds each table that it was given."""

    order: tuple
    solutions: set
    checks: float = 0.0
    text: str = "listed"
    asked: list = field(default_factory=list)

    @property
    def variables(self):
        return frozenset(self.order)

    def estimate(self, bound):
        assert bound <= self.variables
        return Estimate(1.0, self.checks, len(self.solutions) / 4 ** len(bound))

    def solve(self, given, effort):
        bound = [each for each in self.order if each in given.columns]
        wanted = rows_of(given, bound)
        assert wanted and len(set(wanted)) == len(wanted)
        self.asked.append(wanted)
        effort.facts_checked += int(self.checks * given.rows)
        places = [self.order.index(each) for each in bound]
        return table_of(
            self.order, [row for row in self.solutions if tuple(row[at] for at in places) in wanted]
        )


def nested_loops(atoms, world, given, variables, known_only=False):
    """The solutions by the definition: every atom spelled out over all names, and every combination tried."""
    solutions = [dict(zip(given.columns, row, strict=True)) for row in rows_of(given, list(given.columns))]
    for atom in atoms:
        arguments, tuples = _spelled_out(atom, world, known_only)
        extended = (_unified(solution, arguments, values) for solution in solutions for values in tuples)
        solutions = [solution for solution in extended if solution is not None]
    return sorted(tuple(solution[each] for each in variables) for solution in solutions)


def _spelled_out(atom, world, known_only):
    if isinstance(atom, TripleAtom):
        return (atom.subject, atom.predicate, atom.object), world.triples
    if not isinstance(atom, FactAtom):
        return atom.order, atom.solutions
    aliases, facts = world.premodel.aliases, world.facts.get(atom.predicate, Facts())

    def names(term):
        return [term, *aliases.merged[aliases.into == term].tolist()]

    tuples = []
    for fact in [*facts.known, *(() if known_only else facts.entailed)]:
        spellings = [()]
        for term in fact:
            spellings = [(*start, name) for start in spellings for name in names(term)]
        tuples += spellings
    return atom.arguments, tuples


def _unified(solution, arguments, values):
    solution = dict(solution)
    for argument, value in zip(arguments, values, strict=True):
        if (solution.setdefault(argument, value) if isinstance(argument, Variable) else argument) != value:
            return None
    return solution
