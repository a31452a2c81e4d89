"""Rewrites rules so that evaluating them bottom-up derives only what bound arguments can reach.

The rules are chains: each body leads from the head's first argument to its second. A *magic* class holds the
first arguments that a derived property is asked for. A *supplementary* property holds how far a body has
got, and passes that sideways: where it ends is what the next derived property is asked for. For the
arguments in its magic class a property gets exactly the pairs that the original rules give it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reasoning.logic.chain_rules import chain_rule
from reasoning.logic.clauses import Clause, Member, X, Y, edge, fresh_symbol
from reasoning.logic.role_box import Chain
from reasoning.owl.expressions import Role


@dataclass(frozen=True)
class Rewriting:
    clauses: tuple[Clause, ...]
    magic: Mapping[Role, int]
    """For each derived property, the class to put its bound first arguments in."""


def rewrite(rules: Sequence[tuple[Chain, Role]]) -> Rewriting:
    magic = {head: fresh_symbol() for _, head in rules}
    return Rewriting(tuple(clause for body, head in rules for clause in _rewritten(body, head, magic)), magic)


def _rewritten(body: Chain, head: Role, magic: Mapping[Role, int]) -> Iterator[Clause]:
    asked = Member(magic[head], X)
    if not body:
        yield Clause((asked,), (edge(head, X, X),))
        return
    # The first supplementary predicate would repeat the magic one, and the last the head: both are left out.
    so_far = head if body[0] == head or len(body) == 1 else Role(fresh_symbol())
    if body[0] != head:
        if body[0] in magic:
            yield Clause((asked,), (Member(magic[body[0]], X),))
        yield Clause((asked, edge(body[0], X, Y)), (edge(so_far, X, Y),))
    for place, role in enumerate(body[1:], start=2):
        if role in magic:
            yield Clause((edge(so_far, X, Y),), (Member(magic[role], Y),))
        further = head if place == len(body) else Role(fresh_symbol())
        yield chain_rule((so_far, role), further)
        so_far = further
