"""Which variables a pattern may bind, must bind, or mentions at all."""

from collections.abc import Iterable, Iterator

from app.sparql import algebra as a
from app.sparql.source import Term
from reasoning.atoms import Variable


def _variables(positions: Iterable[Term | Variable]) -> list[Variable]:
    return [position for position in positions if isinstance(position, Variable)]


def in_scope(node: a.Pattern | a.Step) -> list[Variable]:
    """The variables that some solution may bind, in order of appearance, with repeats."""
    match node:
        case a.Bgp(triples):
            return _variables([x for t in triples for x in (t.subject, t.predicate, t.object)])
        case a.Join(inner) | a.LeftJoin(inner) | a.OrderBy(inner) | a.Distinct(inner) | a.Slice(inner):
            return in_scope(inner)
        case a.GroupPattern(parts) | a.Union(parts):
            return [variable for part in parts for variable in in_scope(part)]
        case a.PathPattern(start, _, end):
            return _variables((start, end))
        case a.Values(variables) | a.Project(_, variables):
            return list(variables)
        case a.GraphPattern(name, inner) | a.Service(name, inner):
            return _variables([name]) + in_scope(inner)
        case a.Group(_, keys, aggregates):
            return [*keys, *(variable for variable, _ in aggregates)]
        case a.Extend(variable):
            return [variable]
        case a.Minus():
            return []


def visible(pattern: a.Pattern) -> tuple[Variable, ...]:
    """What `*` stands for."""
    return tuple(variable for variable in dict.fromkeys(in_scope(pattern)) if not a.is_hidden(variable))


def certain(pattern: a.Pattern) -> set[Variable]:
    """Variables that every solution binds."""
    match pattern:
        case a.Bgp() | a.PathPattern():
            return set(in_scope(pattern))
        case a.GroupPattern(steps):
            return {v for step in steps if isinstance(step, a.Join) for v in certain(step.right)}
        case a.Union(branches):
            return set.intersection(*map(certain, branches))
        case a.Values(variables, rows):
            return {v for at, v in enumerate(variables) if all(row[at] is not None for row in rows)}
        case a.GraphPattern(name, inner):
            return certain(inner).union(_variables([name]))
        case a.Service(_, inner, silent):
            return set() if silent else certain(inner)
        case a.Group(inner, variables) | a.Project(inner, variables):
            return certain(inner).intersection(variables)
        case a.OrderBy(inner) | a.Distinct(inner) | a.Slice(inner):
            return certain(inner)


Node = a.Pattern | a.Step | a.Expression


def children(node: Node) -> Iterable[Node]:
    match node:
        case a.Call(_, parts) | a.Union(parts):
            return parts
        case a.Arithmetic(first, rest):
            return (first, *(operand for _, operand in rest))
        case a.GroupPattern(steps, filters):
            return (*steps, *filters)
        case a.LeftJoin(right, conditions):
            return (right, *conditions)
        case a.Extend(variable, expression):
            return (variable, expression)
        case a.GraphPattern(name, inner) | a.Service(name, inner):
            return (name, inner)
        case a.Group(inner, _, aggregates):
            return (inner, *(found.argument for _, found in aggregates if found.argument is not None))
        case a.OrderBy(inner, order):
            return (inner, *(condition.expression for condition in order))
        case a.Join(inner) | a.Minus(inner) | a.Exists(inner):
            return (inner,)
        case a.Project(inner) | a.Distinct(inner) | a.Slice(inner):
            return (inner,)
        case _:
            return ()


def walk(root: Node) -> Iterator[Node]:
    """The node and all that lie under it."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        if not isinstance(node, str | Variable):
            waiting.extend(children(node))


def mentioned(node: Node) -> set[Variable]:
    """The variables written in a node, less those that a subquery keeps to itself."""
    match node:
        case Variable():
            return {node}
        case str():
            return set()
        case a.Bgp() | a.PathPattern() | a.Values() | a.Project():
            return set(in_scope(node))
        case _:
            return set().union(*map(mentioned, children(node)))
