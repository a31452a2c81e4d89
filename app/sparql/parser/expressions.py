"""The grammar of expressions. An aggregate is set aside, and a hidden variable takes its place."""

from abc import ABC, abstractmethod

from app.sparql import algebra as a
from app.sparql.parser.terms import is_iri, is_number, is_variable
from app.sparql.parser.triples import TripleParser
from reasoning.atoms import Variable
from reasoning.terms import literal

_ARITIES = {
    name: arity
    for arity, names in {
        (0, 0): "RAND NOW UUID STRUUID",
        (0, 1): "BNODE",
        (0, None): "CONCAT COALESCE",
        (1, 1): "STR LANG DATATYPE BOUND IRI URI ABS CEIL FLOOR ROUND STRLEN UCASE LCASE ENCODE_FOR_URI YEAR "
        "MONTH DAY HOURS MINUTES SECONDS TIMEZONE TZ MD5 SHA1 SHA256 SHA384 SHA512 ISIRI ISURI ISBLANK "
        "ISLITERAL ISNUMERIC",
        (2, 2): "LANGMATCHES CONTAINS STRSTARTS STRENDS STRBEFORE STRAFTER STRLANG STRDT SAMETERM",
        (2, 3): "SUBSTR REGEX",
        (3, 3): "IF",
        (3, 4): "REPLACE",
    }.items()
    for name in names.split()
}
_SYNONYMS = {"URI": "IRI", "ISURI": "ISIRI"}
_AGGREGATES = frozenset(("COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT"))
_CALLS = frozenset((*_ARITIES, *_AGGREGATES, "EXISTS", "NOT"))
_COMPARISONS = frozenset(("=", "!=", "<", ">", "<=", ">="))

Aggregates = dict[a.Aggregate, Variable]


class ExpressionParser(TripleParser, ABC):
    aggregates: Aggregates | None = None
    """Those of the query being read, or None where an aggregate may not stand."""

    @abstractmethod
    def group_pattern(self) -> a.Pattern: ...

    def at_constraint(self) -> bool:
        return self.token == "(" or self.token.upper() in _CALLS or is_iri(self.token)

    def constraint(self) -> a.Expression:
        """An expression in brackets, or a call."""
        if not self.at_constraint() or (is_iri(self.token) and self.tokens[self.at + 1] != "("):
            self.expected("an expression in brackets, or a function call")
        return self._primary()

    def bracketed(self) -> a.Expression:
        self.open("(")
        expression = self.expression()
        self.close(")")
        return expression

    def expression(self) -> a.Expression:
        choices: list[a.Expression] = []
        while not choices or self.accept("||"):
            parts = [self._comparison()]
            while self.accept("&&"):
                parts.append(self._comparison())
            choices.append(parts[0] if len(parts) == 1 else a.Call("&&", tuple(parts)))
        return choices[0] if len(choices) == 1 else a.Call("||", tuple(choices))

    def _comparison(self) -> a.Expression:
        left = self._sum()
        if self.token in _COMPARISONS:
            return a.Call(self.take(), (left, self._sum()))
        if self.accept("IN"):
            return a.Call("IN", (left, *self._arguments()))
        if self.accept("NOT"):
            self.expect("IN")
            return a.Call("!", (a.Call("IN", (left, *self._arguments())),))
        return left

    def _sum(self) -> a.Expression:
        first, rest = self._product(), []
        while self.token[:1] in ("+", "-"):
            # In `?a -1` the sign belongs to the number, which is then added.
            rest.append(("+" if is_number(self.token) else self.take(), self._product()))
        return a.Arithmetic(first, tuple(rest)) if rest else first

    def _product(self) -> a.Expression:
        first, rest = self._unary(), []
        while self.token in ("*", "/"):
            rest.append((self.take(), self._unary()))
        return a.Arithmetic(first, tuple(rest)) if rest else first

    def _unary(self) -> a.Expression:
        if self.token in ("!", "+", "-"):
            return a.Call({"!": "!", "+": "PLUS", "-": "NEGATE"}[self.take()], (self._primary(),))
        return self._primary()

    def _primary(self) -> a.Expression:
        token = self.token
        if is_variable(token):
            return self.variable()
        if token == "(":
            return self.bracketed()
        name = token.upper()
        if name in _ARITIES:
            return self._built_in(name)
        if name in _AGGREGATES:
            return self._aggregate(name)
        if self.accept("EXISTS"):
            return a.Exists(self.group_pattern())
        if self.accept("NOT"):
            self.expect("EXISTS")
            return a.Call("!", (a.Exists(self.group_pattern()),))
        term = self.constant("an expression")
        return a.Call(term, self._arguments()) if term[0] == "<" and self.token == "(" else term

    def _arguments(self) -> tuple[a.Expression, ...]:
        self.open("(")
        arguments = [] if self.token == ")" else [self.expression()]
        while self.accept(","):
            arguments.append(self.expression())
        self.close(")")
        return tuple(arguments)

    def _built_in(self, name: str) -> a.Expression:
        at = self.at
        self.take()
        arguments = self._arguments()
        fewest, most = _ARITIES[name]
        if most is not None and not fewest <= len(arguments) <= most:
            wanted = str(most) if fewest == most else f"{fewest} or {most}"
            self.fail(f"{name} takes {wanted} argument{'' if most == 1 else 's'}, not {len(arguments)}", at)
        if name == "BOUND" and not isinstance(arguments[0], Variable):
            self.fail("BOUND takes a variable", at)
        name = _SYNONYMS.get(name, name)
        return a.Call(name, (*arguments, literal(self.base or "")) if name == "IRI" else arguments)

    def _aggregate(self, name: str) -> Variable:
        found, self.aggregates = self.aggregates, None
        if found is None:
            self.fail(f"{name} may stand only in SELECT, HAVING or ORDER BY, and not in another aggregate")
        self.take()
        self.open("(")
        distinct = self.accept("DISTINCT")
        argument = None if name == "COUNT" and self.accept("*") else self.expression()
        separator = " "
        if name == "GROUP_CONCAT" and self.accept(";"):
            self.expect("SEPARATOR")
            self.expect("=")
            separator = self.string()
        self.close(")")
        self.aggregates = found
        aggregate = a.Aggregate(name, argument, distinct, separator)
        return found.setdefault(aggregate, a.hidden(str(self.fresh_number())))
