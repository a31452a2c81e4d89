"""Section 18 of the specification, read literally: nested loops over dicts, bottom-up, with no shortcuts.

`fixed` holds the bindings that an enclosing EXISTS substitutes. Operators on single terms are the real ones.
"""

from functools import reduce

from app.sparql import algebra as a
from app.sparql.expressions.functions import function_named
from app.sparql.expressions.numeric import integer_term
from app.sparql.expressions.values import FALSE, TRUE, truth
from app.sparql.ordering import order_key
from reasoning.atoms import Variable


def compatible(x, y):
    return all(y.get(variable, term) == term for variable, term in x.items())


def join(left, right):
    return [x | y for x in left for y in right if compatible(x, y)]


def unique(rows):
    return list({frozenset(row.items()): row for row in rows}.values())


def bind(positions, terms):
    """The one solution, if any, in which the positions are these terms."""
    row = {}
    for position, term in zip(positions, terms, strict=True):
        is_open = isinstance(position, Variable) or position[0] == "_"
        if (row.setdefault(position, term) if is_open else position) != term:
            return []
    return [row]


class Naive:
    def __init__(self, graphs, active=None, fixed=None):
        self.graphs, self.active, self.fixed = graphs, active, fixed or {}
        self.triples = set(graphs[active])

    def solve(self, pattern):
        return join([self.fixed], self._solve(pattern))

    def _solve(self, pattern):
        match pattern:
            case a.Bgp(triples):
                rows = [{}]
                for t in triples:
                    positions = t.subject, t.predicate, t.object
                    rows = join(rows, [row for terms in self.triples for row in bind(positions, terms)])
                return [{v: term for v, term in row.items() if isinstance(v, Variable)} for row in rows]
            case a.PathPattern(start, path, end):
                ends = [self.fixed.get(position, position) for position in (start, end)]
                nodes = {term for s, _, o in self.triples for term in (s, o)}
                nodes |= {position for position in ends if isinstance(position, str)}
                return [row for pair in self.pairs(path, nodes) for row in bind((start, end), pair)]
            case a.Values(variables, rows):
                return [{v: term for v, term in zip(variables, row, strict=True) if term} for row in rows]
            case a.GroupPattern(steps, filters):
                return [row for row in reduce(self.step, steps, [self.fixed]) if self.passes(filters, row)]
            case a.Union(branches):
                return [row for branch in branches for row in self.solve(branch)]
            case a.GraphPattern(name, inner):
                return [
                    row
                    for graph in filter(None, self.graphs)
                    for row in join(bind([name], [graph]), Naive(self.graphs, graph, self.fixed).solve(inner))
                ]
            case a.Project(inner, variables):
                rows = self.within(variables).solve(inner)
                return [{v: row[v] for v in variables if v in row} for row in rows]
            case a.Distinct(inner):
                return unique(self.solve(inner))
            case a.Slice(inner, offset, limit):
                return self.solve(inner)[offset:][:limit]
            case a.OrderBy(inner, conditions):
                rows = self.solve(inner)
                for c in reversed(conditions):
                    rows.sort(
                        key=lambda row, c=c: order_key(self.value(c.expression, row)), reverse=c.descending
                    )
                return rows
            case a.Group(inner, keys, aggregates):
                groups = {} if keys else {(): []}
                for row in self.within(keys).solve(inner):
                    groups.setdefault(tuple((v, row[v]) for v in keys if v in row), []).append(row)
                return [
                    dict(key) | {v: term for v, wanted in aggregates if (term := self.fold(wanted, rows))}
                    for key, rows in groups.items()
                ]

    def within(self, variables):
        return Naive(self.graphs, self.active, {v: t for v, t in self.fixed.items() if v in variables})

    def step(self, left, step):
        if isinstance(step, a.Extend):
            terms = [self.value(step.expression, row) for row in left]
            added = [{step.variable: term} if term else {} for term in terms]
            return [x | y for x, y in zip(left, added, strict=True) if compatible(x, y)]
        right = self.solve(step.right)
        match step:
            case a.Join():
                return join(left, right)
            case a.LeftJoin(_, conditions):
                return [
                    row
                    for x in left
                    for row in [y for y in join([x], right) if self.passes(conditions, y)] or [x]
                ]
            case a.Minus():
                return [
                    x
                    for x in left
                    if not any(compatible(x, y) and (x.keys() & y.keys()) - self.fixed.keys() for y in right)
                ]

    def pairs(self, path, nodes):
        match path:
            case str():
                return [(s, o) for s, p, o in self.triples if p == path]
            case a.NegatedPropertySet(excluded):
                return list({(s, o) for s, p, o in self.triples if p not in excluded})
            case a.InversePath(inner):
                return [(o, s) for s, o in self.pairs(inner, nodes)]
            case a.AlternativePath(choices):
                return [pair for choice in choices for pair in self.pairs(choice, nodes)]
            case a.SequencePath(parts):
                inside = {term for s, _, o in self.triples for term in (s, o)}
                return reduce(compose, (self.pairs(part, inside) for part in parts))
            case a.RepeatedPath(inner, modifier):
                found = set(self.pairs(inner, nodes))
                while modifier != "?" and not found.issuperset(longer := compose(found, found)):
                    found.update(longer)
                return list(found if modifier == "+" else found | {(node, node) for node in nodes})

    def passes(self, conditions, row):
        return all(truth(self.value(condition, row)) for condition in conditions)

    def value(self, expression, row):
        match expression:
            case Variable():
                return row.get(expression)
            case str():
                return expression
            case a.Exists(pattern):
                return TRUE if Naive(self.graphs, self.active, row).solve(pattern) else FALSE
            case a.Arithmetic(first, rest):
                total = self.value(first, row)
                for symbol, operand in rest:
                    total = function_named(symbol, 2)(total, self.value(operand, row))
                return total
            case a.Call(name, arguments):
                return function_named(name, len(arguments))(*(self.value(x, row) for x in arguments))

    def fold(self, wanted, rows):
        if wanted.argument is None:
            shown = [{v: term for v, term in row.items() if not a.is_hidden(v)} for row in rows]
            return integer_term(len(unique(shown) if wanted.distinct else rows))
        terms = [self.value(wanted.argument, row) for row in rows]
        terms = list(dict.fromkeys(terms)) if wanted.distinct else terms
        total = reduce(function_named("+", 2), terms, integer_term(0))
        return {
            "COUNT": integer_term(sum(term is not None for term in terms)),
            "SUM": total,
            "AVG": function_named("/", 2)(total, integer_term(len(terms))) if terms else total,
            "MIN": min(terms, key=order_key, default=None),
            "MAX": max(terms, key=order_key, default=None),
        }[wanted.function]


def compose(first, second):
    return [(s, o) for s, middle in first for start, o in second if middle == start]
