"""Whether missing facts can do worse to a query's answer than lose rows."""

from app.sparql import algebra as a
from app.sparql.scope import Node, children, walk


def is_monotone(query: a.Query) -> bool:
    """True if every row found over some of the facts is also a row over all of them.

    It is false where facts feed a negation, an OPTIONAL, an aggregate, or an ORDER BY that is then sliced.
    """
    return _monotone(query.pattern)


def _monotone(node: Node) -> bool:
    match node:
        case a.LeftJoin() | a.Minus() | a.Exists():
            return False
        case a.Group(_, _, aggregates) if aggregates:
            return False
        case a.Slice(inner) if _is_ordered(inner):
            return False
        case a.GroupPattern(steps, filters):
            return all(map(_monotone, steps)) and all(map(_stays_true, filters))
        case _:
            return all(map(_monotone, children(node)))


def _is_ordered(pattern: a.Pattern) -> bool:
    while isinstance(pattern, a.Distinct | a.Project):
        pattern = pattern.pattern
    return isinstance(pattern, a.OrderBy)


def _stays_true(condition: a.Expression) -> bool:
    match condition:
        case a.Exists(pattern):
            return _monotone(pattern)
        case a.Call("&&" | "||", arguments):
            return all(map(_stays_true, arguments))
        case _:
            return not any(isinstance(node, a.Exists) for node in walk(condition))
