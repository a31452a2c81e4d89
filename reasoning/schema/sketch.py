"""One model of a class, as HermiT left it: it refutes superclasses with no further run.

The real model unravels from the sketch, so each of its paths is here. What the sketch's root lacks, then, is
no superclass. What it has may rest on a choice or on a folded path, and proves nothing.
"""

from collections.abc import Mapping

import numpy as np

from reasoning.logic.role_box import Chain, RoleBox
from reasoning.owl.expressions import THING, TOP_OBJECT, And, AtLeast, Expression, Or, Role
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, Relation

Nodes = frozenset[int]


class Sketch:
    def __init__(self, roles: RoleBox, facts: Mapping[Predicate, Relation], root: int | None) -> None:
        """There is no `root` where paths may lead into data whose edges the run was not given."""
        self._roles, self._facts, self._root = roles, facts, root
        self._reached: dict[tuple[Role, Nodes], Nodes] = {}
        self.classes = {
            predicate.term: frozenset(members.keys.tolist())
            for predicate, members in facts.items()
            if predicate.arity == 1 and len(members)
        }
        """Those that have members."""

    def refutes(self, superclass: Expression) -> bool:
        return self._root is not None and not self._may_meet(frozenset((self._root,)), superclass)

    def narrowed(self, superclass: Expression) -> Expression:
        """An expression within this one that the root may have too, over the lowest properties that will do.

        A restriction over a property with many transitive ones below it takes thousands of clauses.
        """
        return superclass if self._root is None else self._narrowed(frozenset((self._root,)), superclass)

    def _narrowed(self, nodes: Nodes, expression: Expression) -> Expression:
        match expression:
            case And(operands) | Or(operands):
                return type(expression)(tuple(self._narrowed(nodes, operand) for operand in operands))
            case AtLeast(1, role, filler) if role.property in self._roles.non_simple - {TOP_OBJECT}:
                fitting = [
                    one for one in self._roles.subs(role) if self._may_meet(self._reach(one, nodes), filler)
                ]
                simple = [one for one in fitting if one.property not in self._roles.non_simple]
                lowest = (simple or fitting or [role])[-1]
                return AtLeast(1, lowest, self._narrowed(self._reach(lowest, nodes), filler))
        return expression

    def _may_meet(self, nodes: Nodes, expression: Expression) -> bool:
        match expression:
            case int() if expression != THING:
                return not nodes.isdisjoint(self.classes.get(expression, ()))
            case And(operands):
                return all(self._may_meet(nodes, operand) for operand in operands)
            case Or(operands):
                return any(self._may_meet(nodes, operand) for operand in operands)
            case AtLeast(count, role, filler) if count and role.property != TOP_OBJECT:
                return self._may_meet(self._reach(role, nodes), filler)
        return bool(nodes)

    def _reach(self, role: Role, nodes: Nodes) -> Nodes:
        if nodes and (role, nodes) not in self._reached:
            is_simple = role.property not in self._roles.non_simple
            self._reached[role, nodes] = self._step(role, nodes) if is_simple else self._walk(role, nodes)
        return self._reached[role, nodes] if nodes else nodes

    def _step(self, role: Role, nodes: Nodes) -> Nodes:
        edges = self._facts.get(Predicate(role.property, 2), EMPTY)
        targets = (edges.inverse if role.inverted else edges).successors(np.fromiter(nodes, np.int64))[1]
        return frozenset(targets.tolist())

    def _walk(self, role: Role, starts: Nodes) -> Nodes:
        composition = self._roles.composition(role)
        ends: Nodes = frozenset()
        while True:
            size = len(starts) + len(ends)
            starts = starts.union(*(self._along(chain, starts) for chain in composition.prefixes))
            ends = ends.union(
                self._step(role, starts), *(self._along(one, starts) for one in composition.wholes)
            )
            ends = ends.union(*(self._along(chain, ends) for chain in composition.suffixes))
            if composition.transitive:
                starts |= ends
            if len(starts) + len(ends) == size:
                return ends

    def _along(self, chain: Chain, nodes: Nodes) -> Nodes:
        for role in chain:
            nodes = self._reach(role, nodes)
        return nodes
