"""Arranges a group for evaluation: the order of its joins, and the bindings that its filters imply."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from app.sparql import algebra as a
from app.sparql.scope import in_scope, walk
from app.sparql.source import Term
from reasoning.atoms import Variable
from reasoning.deadline import checkpoint

VOLATILE = frozenset(("RAND", "UUID", "STRUUID", "BNODE"))


def in_join_order(steps: Sequence[a.Step], hinted: Iterable[Variable]) -> list[a.Step]:
    """Reorders each run of joins, which commute, so that each starts from what is already bound."""
    if len(steps) < 2:
        return list(steps)
    ordered: list[a.Step] = []
    bound = set(hinted)
    for joining, run in groupby(steps, lambda step: isinstance(step, a.Join)):
        waiting = [(step, set(in_scope(step))) for step in run]
        while waiting:
            checkpoint()
            ranks = [_rank(*entry, bound) for entry in waiting] if joining and len(waiting) > 1 else [0]
            step, variables = waiting.pop(ranks.index(min(ranks)))
            ordered.append(step)
            bound |= variables
    return ordered


def _rank(step: a.Step, variables: set[Variable], bound: set[Variable]) -> int:
    assert isinstance(step, a.Join)
    connected = not variables.isdisjoint(bound)
    match step.right:
        case a.Service(Variable() as endpoint) if endpoint not in bound:
            return 8
        case a.Values():
            return 0 if connected else 3
        case a.Service():
            return 2 if connected else 7
        case _ if connected:
            return 1
        case a.PathPattern(start, _, end):
            return 4 if isinstance(start, str) or isinstance(end, str) else 6
        case _:
            return 5


def is_volatile(expression: a.Expression) -> bool:
    """Whether two evaluations on the same row can differ."""
    return any(isinstance(node, a.Call) and node.function in VOLATILE for node in walk(expression))


def allowed_terms(condition: a.Expression) -> tuple[Variable, list[Term]] | None:
    """A variable and the only terms that it can have if the condition is to pass."""
    match condition:
        case a.Call("=" | "SAMETERM" | "IN", (Variable() as variable, *others)) if others:
            terms = [other for other in others if isinstance(other, str) and equals_only_itself(other)]
            return (variable, terms) if len(terms) == len(others) else None
        case a.Call("=" | "SAMETERM" as function, (str() as term, Variable() as variable)):
            return allowed_terms(a.Call(function, (variable, term)))
        case a.Call("||", choices):
            found = [allowed for choice in choices if (allowed := allowed_terms(choice))]
            if len(found) == len(choices) and len({variable for variable, _ in found}) == 1:
                return found[0][0], [term for _, terms in found for term in terms]
    return None


def equals_only_itself(term: Term) -> bool:
    """True of IRIs and strings; a number or a date has other spellings."""
    return term[0] == "<" or term[-1] != ">"
