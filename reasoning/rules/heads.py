"""What the atoms of a head say about rows: whether they hold, and whether they never can."""

import numpy as np

from reasoning.logic.clauses import IN_GROUP, Clause, Edge, Equal, Exists, Head, Limit, Member, X
from reasoning.owl.expressions import THING
from reasoning.premodel import Predicate
from reasoning.relation import Relation, pack, unpack
from reasoning.rules.closure import ROWS_PER_STEP, Closure
from reasoning.rules.matching import Rows, count, match, match_all, taken
from reasoning.terms import Ids, Mask


def violations(closure: Closure, clause: Clause) -> Rows | None:
    closure.steps += 1
    if (counted := _only_counts(closure, clause)) is not None:
        rows: Rows | None = counted
    else:
        rows = match_all(clause, closure.structure, closure.program.literals)
    return rows and unmet(closure, clause, rows)


def unmet(closure: Closure, clause: Clause, rows: Rows) -> Rows | None:
    for atom in clause.head:
        if not count(rows):
            return None
        closure.steps += 1 + count(rows) // ROWS_PER_STEP
        rows = taken(rows, ~holds(closure, atom, rows))
    return rows if count(rows) else None


def holds(closure: Closure, atom: Head, rows: Rows) -> Mask:
    """In the structure as it stands, read as a model: different representatives are different things."""
    met: Mask
    match atom:
        case Member() | Edge():
            met = closure.structure[atom.predicate].contains(closure.keys(atom, rows))
        case Equal(left, right):
            met = closure.column(left, rows) == closure.column(right, rows)
        case Exists() | Limit():
            counts = np.bincount(successors(closure, atom, rows[X])[0], minlength=len(rows[X]))
            met = counts >= atom.count if isinstance(atom, Exists) else counts <= atom.count
    return met


def refuted(closure: Closure, atom: Head, rows: Rows) -> Mask:
    """Among rows where the atom does not hold: some on which it holds in no extension of the structure."""
    found = np.zeros(count(rows), dtype=bool)
    match atom:
        case Member(concept, argument):
            found = _forbidden(closure, concept, Relation.of(rows[argument])).contains(rows[argument])
        case Equal(left, right):
            found = differ(closure, closure.column(left, rows), closure.column(right, rows))
        case Limit(limit, _, int()):
            which, nodes = successors(closure, atom, rows[X])
            member, groups = closure.structure[IN_GROUP].successors(nodes)
            keys, sizes = np.unique(pack(which[member], groups), return_counts=True)
            found[unpack(keys[sizes > limit])[0]] = True
        case Limit():
            found[:] = True  # values are never merged
    return found


def differ(closure: Closure, lefts: Ids, rights: Ids) -> Mask:
    memberships = closure.structure[IN_GROUP]
    which, groups = memberships.successors(lefts)
    found = np.zeros(len(lefts), dtype=bool)
    found[which[memberships.contains(pack(rights[which], groups))]] = True
    return found


def successors(closure: Closure, atom: Exists | Limit, nodes: Ids) -> tuple[Ids, Ids]:
    """The successors that an atom counts, in order, each with the index of its node."""
    edges = closure.structure[Predicate(atom.role.property, 2)]
    which, found = (edges.inverse if atom.role.inverted else edges).successors(nodes)
    if atom.filler == THING or not len(found):
        return which, found
    if isinstance(atom.filler, int):
        inside = closure.structure[Predicate(atom.filler, 1)].contains(found)
    else:
        inside = closure.program.literals.within(atom.filler, found)
    return which[inside], found[inside]


def _forbidden(closure: Closure, concept: int, nodes: Relation) -> Relation:
    """The nodes that would complete the body of a clause with no head, were they in the class."""
    found = []
    for clause, position in closure.program.forbidding(concept):
        relations = [closure.structure[atom.predicate] for atom in clause.body]
        relations[position] = nodes
        if rows := match(clause, relations, closure.program.literals):
            found.append(rows[clause.body[position].arguments[0]])
    return Relation.of_all(found)


def _only_counts(closure: Closure, clause: Clause) -> Rows | None:
    """A limit on everything need only be tried on the nodes that have successors."""
    if clause.body == (Member(THING, X),):
        for atom in clause.head:
            if isinstance(atom, Limit):
                edges = closure.structure[Predicate(atom.role.property, 2)]
                return {X: (edges.inverse if atom.role.inverted else edges).firsts()}
    return None
