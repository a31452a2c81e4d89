"""The grammar of graph patterns, and their translation (section 18.2.2 of the specification)."""

from abc import abstractmethod

from app.sparql import algebra as a
from app.sparql.parser.expressions import ExpressionParser
from app.sparql.parser.terms import is_iri, is_variable
from app.sparql.parser.triples import Block
from app.sparql.scope import in_scope
from app.sparql.source import Term
from reasoning.atoms import Variable

_STEPS = frozenset(("{", "OPTIONAL", "MINUS", "GRAPH", "SERVICE", "BIND", "VALUES"))


def simplified(steps: list[a.Step], filters: list[a.Expression]) -> a.Pattern:
    if len(steps) == 1 and not filters and isinstance(steps[0], a.Join):
        return steps[0].right
    return a.GroupPattern(tuple(steps), tuple(filters))


def conjuncts(expression: a.Expression) -> list[a.Expression]:
    """A filter passes exactly when each of these does."""
    if isinstance(expression, a.Call) and expression.function == "&&":
        return [part for argument in expression.arguments for part in conjuncts(argument)]
    return [expression]


class PatternParser(ExpressionParser):
    @abstractmethod
    def subquery(self) -> a.Pattern: ...

    def group_pattern(self) -> a.Pattern:
        return simplified(*self._group())

    def _group(self) -> tuple[list[a.Step], list[a.Expression]]:
        self.open("{")
        aggregates, self.aggregates = self.aggregates, None
        parts: tuple[list[a.Step], list[a.Expression]]
        parts = ([a.Join(self.subquery())], []) if self.token.upper() == "SELECT" else self._elements()
        self.aggregates = aggregates
        self.close("}")
        return parts

    def _elements(self) -> tuple[list[a.Step], list[a.Expression]]:
        steps: list[a.Step] = []
        filters: list[a.Expression] = []
        bound: set[Variable] = set()
        counted = 0  # how many steps `bound` covers
        block = Block()
        while self.token != "}":
            keyword = self.token.upper()
            if keyword == "FILTER":
                self.take()
                filters += conjuncts(self.constraint())
            elif keyword in _STEPS:
                steps += map(a.Join, block.patterns())
                block = Block()
                if keyword == "BIND":
                    bound.update(variable for step in steps[counted:] for variable in in_scope(step))
                    counted = len(steps)
                steps.append(self._step(keyword, bound))
            else:
                self.same_subject(block)
                if self.token not in (".", "}") and self.token.upper() not in (*_STEPS, "FILTER"):
                    self.expected("'.' or '}'")
            self.accept(".")
        steps += map(a.Join, block.patterns())
        return steps, filters

    def _step(self, keyword: str, bound: set[Variable]) -> a.Step:
        if keyword == "{":
            branches = [self.group_pattern()]
            while self.accept("UNION"):
                branches.append(self.group_pattern())
            return a.Join(branches[0] if len(branches) == 1 else a.Union(tuple(branches)))
        self.take()
        match keyword:
            case "OPTIONAL":
                steps, filters = self._group()
                return a.LeftJoin(simplified(steps, []), tuple(filters))
            case "MINUS":
                return a.Minus(self.group_pattern())
            case "GRAPH":
                return a.Join(a.GraphPattern(self.variable_or_iri(), self.group_pattern()))
            case "SERVICE":
                return a.Join(self._service())
            case "VALUES":
                return a.Join(self.values())
            case _:
                extend, at = self.assignment()
                self.require_unbound(extend.variable, bound, at)
                return extend

    def assignment(self) -> tuple[a.Extend, int]:
        """`(expression AS ?variable)`, and the number of the variable's token."""
        self.open("(")
        expression = self.expression()
        self.expect("AS")
        at, variable = self.at, self.variable()
        self.close(")")
        return a.Extend(variable, expression), at

    def require_unbound(self, variable: Variable, bound: set[Variable], at: int) -> None:
        if variable in bound:
            self.fail(f"?{variable.name} is already in use here; AS needs a new variable", at)

    def _service(self) -> a.Service:
        silent = self.accept("SILENT")
        endpoint = self.variable_or_iri()
        start, pattern = self.at, self.group_pattern()
        tokens = [self.expand(token) if is_iri(token) else token for token in self.tokens[start : self.at]]
        # Not every endpoint takes a space before a language tag, a datatype or a path's modifier.
        text = "".join(
            token if token[0] == "@" or token in ("^^", "?", "*", "+") or before == "^^" else " " + token
            for before, token in zip(["", *tokens], tokens, strict=False)
        )
        return a.Service(endpoint, pattern, silent, text.lstrip(), self.base)

    def values(self) -> a.Values:
        single = is_variable(self.token)
        variables = [self.variable()] if single else self._variable_list()
        rows: list[tuple[Term | None, ...]] = []
        self.open("{")
        while self.token != "}":
            rows.append((self._value(),) if single else self._row(len(variables)))
        self.close("}")
        return a.Values(tuple(variables), tuple(rows))

    def _variable_list(self) -> list[Variable]:
        variables: list[Variable] = []
        self.expect("(")
        while not self.accept(")"):
            variable = self.variable()
            if variable in variables:
                self.fail(f"?{variable.name} is listed twice", self.at - 1)
            variables.append(variable)
        return variables

    def _row(self, width: int) -> tuple[Term | None, ...]:
        at, row = self.at, []
        self.expect("(")
        while not self.accept(")"):
            row.append(self._value())
        if len(row) != width:
            self.fail(f"this row needs one value for each variable: {width}, not {len(row)}", at)
        return tuple(row)

    def _value(self) -> Term | None:
        return None if self.accept("UNDEF") else self.constant("an IRI, a literal or UNDEF")
