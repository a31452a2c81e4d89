"""Invents the successors that an existential restriction asks for."""

import numpy as np

from reasoning.logic.clauses import EVERYTHING, Exists
from reasoning.premodel import Predicate
from reasoning.relation import distinct, pack
from reasoning.rules.closure import Closure
from reasoning.rules.structure import Structure
from reasoning.terms import FIRST_WITNESS, Ids

_CYCLE = 3
"""Shared witnesses take turns in this many layers, so that none is its own child or grandchild."""


def add_fresh(closure: Closure, atom: Exists, nodes: Ids) -> None:
    """Successors of each node's own. They claim no more than the restriction does."""
    nodes = distinct(nodes)
    _link(closure, atom, nodes, _invent(closure, atom, nodes))


def add_shared(closure: Closure, atom: Exists, nodes: Ids) -> None:
    """Successors that serve all nodes with the same classes. That is a choice, and keeps a model finite."""
    structure, nodes = closure.structure, distinct(nodes)
    if closure.kinds is None:
        closure.kinds = _kinds(structure)
        closure.steps += len(structure.facts) // 8
    kinds, firsts, kind_of = np.unique(
        closure.kinds[nodes - FIRST_WITNESS], return_index=True, return_inverse=True
    )
    keys = [(atom, kind) for kind in kinds.tolist()]
    new = [place for place, key in enumerate(keys) if key not in structure.shared]
    invented = _invent(closure, atom, nodes[firsts[new]])
    structure.shared = {
        **structure.shared,
        **{keys[place]: row for place, row in zip(new, invented, strict=True)},
    }
    _link(closure, atom, nodes, np.array([structure.shared[key] for key in keys])[kind_of])


def _kinds(structure: Structure) -> Ids:
    """A hash of each witness's classes and layer. A collision only makes the model less apt to succeed."""
    hashes = structure.depths % _CYCLE
    for predicate, members in structure.classes():
        witnesses = members.keys[members.keys.searchsorted(FIRST_WITNESS) :]
        hashes[witnesses - FIRST_WITNESS] += hash((predicate.term, 0)) >> 16
    return hashes


def _invent(closure: Closure, atom: Exists, parents: Ids) -> Ids:
    """A row of witnesses for each parent."""
    assert isinstance(atom.filler, int)
    witnesses = closure.structure.invent(parents.repeat(atom.count))
    closure.add(EVERYTHING, witnesses)
    closure.add(Predicate(atom.filler, 1), witnesses)
    if atom.count > 1:
        closure.structure.separate(witnesses, np.full(len(parents), atom.count))
    return witnesses.reshape(len(parents), atom.count)


def _link(closure: Closure, atom: Exists, nodes: Ids, witnesses: Ids) -> None:
    ends = (nodes.repeat(atom.count), witnesses.ravel())
    closure.add(Predicate(atom.role.property, 2), pack(*(ends[::-1] if atom.role.inverted else ends)))
