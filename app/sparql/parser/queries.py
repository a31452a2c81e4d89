"""The four query forms, and the translation of their modifiers (sections 18.2.4 and 18.2.5)."""

from dataclasses import dataclass, field, replace

from app.sparql import algebra as a
from app.sparql.parser.expressions import Aggregates
from app.sparql.parser.patterns import PatternParser, conjuncts, simplified
from app.sparql.parser.terms import is_iri, is_variable
from app.sparql.scope import Node, children, in_scope, mentioned, visible
from reasoning.atoms import Variable

_UPDATES = frozenset(("INSERT", "DELETE", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY", "WITH"))
_LARGEST_COUNT = 10**18


def parse_query(text: str, base: str | None = None) -> a.Query:
    """Raises `QuerySyntaxError`. With no base here or in the text, relative IRIs stay as written."""
    return QueryParser(text, base).query()


@dataclass
class _Selection:
    """A SELECT clause. Each item comes with the number of its token."""

    distinct: bool = False
    star_at: int | None = None
    items: list[tuple[Variable | a.Extend, int]] = field(default_factory=list)
    aggregates: Aggregates = field(default_factory=dict)


def _operands(expression: a.Expression) -> set[Variable]:
    """The variables of an expression, outside EXISTS."""
    found: set[Variable] = set()
    waiting: list[Node] = [expression]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Variable):
            found.add(node)
        elif not isinstance(node, a.Exists):
            waiting += children(node)
    return found


class QueryParser(PatternParser):
    def query(self) -> a.Query:
        self.prologue()
        match self.token.upper():
            case "SELECT":
                selection, dataset = self._selection(), self._dataset()
                pattern, variables = self._modified(self._where(), selection)
                query = a.Query("SELECT", pattern, dataset, variables=variables)
            case "ASK":
                self.take()
                dataset = self._dataset()
                query = a.Query("ASK", self._modified(self._where())[0], dataset)
            case "CONSTRUCT":
                query = self._construct()
            case "DESCRIBE":
                query = self._describe()
            case keyword if keyword in _UPDATES:
                self.fail(f"{keyword} starts an update, not a query")
            case _:
                self.expected("SELECT, ASK, CONSTRUCT or DESCRIBE")
        if self.token:
            self.expected("the end of the query")
        return replace(query, prefixes=self.prefixes)

    def subquery(self) -> a.Pattern:
        selection = self._selection()
        return self._modified(self._where(), selection)[0]

    def _construct(self) -> a.Query:
        self.take()
        if self.token == "{":
            template, dataset, pattern = self.template(), self._dataset(), self._where()
        else:
            dataset = self._dataset()
            self.expect("WHERE")
            template = self.template()
            pattern = a.Bgp(template) if template else a.GroupPattern(())
        return a.Query("CONSTRUCT", self._modified(pattern)[0], dataset, template=template)

    def _describe(self) -> a.Query:
        self.take()
        resources = [] if self.accept("*") else [self.variable_or_iri()]
        while resources and (is_variable(self.token) or is_iri(self.token)):
            resources.append(self.variable_or_iri())
        dataset = self._dataset()
        where = self._where() if self.token.upper() in ("WHERE", "{") else a.GroupPattern(())
        pattern = self._modified(where)[0]
        return a.Query("DESCRIBE", pattern, dataset, resources=tuple(resources) or visible(pattern))

    def _selection(self) -> _Selection:
        self.take()
        selection = _Selection(distinct=self.accept("DISTINCT") or self.accept("REDUCED"))
        if self.accept("*"):
            selection.star_at = self.at - 1
            return selection
        self.aggregates = selection.aggregates
        while self.token == "(" or is_variable(self.token):
            selection.items.append(self.assignment() if self.token == "(" else (self.variable(), self.at - 1))
        self.aggregates = None
        if not selection.items:
            self.expected("'*', a variable, or (expression AS ?variable)")
        return selection

    def _dataset(self) -> a.DatasetClause | None:
        default: list[str] = []
        named: list[str] = []
        while self.accept("FROM"):
            (named if self.accept("NAMED") else default).append(self.iri()[1:-1])
        return a.DatasetClause(tuple(default), tuple(named)) if default or named else None

    def _where(self) -> a.Pattern:
        self.accept("WHERE")
        return self.group_pattern()

    def _modified(
        self, pattern: a.Pattern, selection: _Selection | None = None
    ) -> tuple[a.Pattern, tuple[Variable, ...]]:
        """Reads all that follows WHERE. Gives the whole pattern, and the variables that it selects."""
        pattern, keys = self._group_by(pattern)
        aggregates = self.aggregates = selection.aggregates if selection else {}
        having, order = self._having(), self._order_by()
        self.aggregates = None
        offset, limit = self._slice()
        extends = [item for item, _ in selection.items if isinstance(item, a.Extend)] if selection else []
        if keys or aggregates:
            if selection:
                self._check_grouped(selection, keys)
            used = [*having, *(condition.expression for condition in order)]
            loose = set().union(*map(mentioned, used)).intersection(in_scope(pattern))
            loose -= {*keys, *(extend.variable for extend in extends)}
            computed = [(variable, aggregate) for aggregate, variable in aggregates.items()]
            computed += [(variable, a.Aggregate("SAMPLE", variable, False)) for variable in loose]
            pattern = a.Group(pattern, tuple(keys), tuple(computed))
        if having:
            pattern = a.GroupPattern((a.Join(pattern),), tuple(having))
        steps: list[a.Step] = [a.Join(pattern)]
        if self.accept("VALUES"):
            steps.append(a.Join(self.values()))
        if selection and extends:
            self._check_assignments(selection, steps)
        pattern = simplified([*steps, *extends], [])
        if order:
            pattern = a.OrderBy(pattern, tuple(order))
        variables: tuple[Variable, ...] = ()
        if selection:
            listed = (item.variable if isinstance(item, a.Extend) else item for item, _ in selection.items)
            variables = tuple(dict.fromkeys(listed)) or visible(pattern)
            pattern = a.Project(pattern, variables)
            if selection.distinct:
                pattern = a.Distinct(pattern)
        return (a.Slice(pattern, offset, limit) if offset or limit is not None else pattern), variables

    def _check_grouped(self, selection: _Selection, keys: list[Variable]) -> None:
        if selection.star_at is not None:
            self.fail("SELECT * cannot be used with grouping; list the variables", selection.star_at)
        known = {*keys, *selection.aggregates.values()}
        for item, at in selection.items:
            used = _operands(item.expression) if isinstance(item, a.Extend) else {item}
            if loose := sorted(variable.name for variable in used - known):
                self.fail(f"?{loose[0]} is not grouped; add it to GROUP BY, or put it in an aggregate", at)
            if isinstance(item, a.Extend):
                known.add(item.variable)

    def _check_assignments(self, selection: _Selection, steps: list[a.Step]) -> None:
        bound = {variable for step in steps for variable in in_scope(step)}
        for item, at in selection.items:
            if isinstance(item, a.Extend):
                self.require_unbound(item.variable, bound, at)
            bound.add(item.variable if isinstance(item, a.Extend) else item)

    def _group_by(self, pattern: a.Pattern) -> tuple[a.Pattern, list[Variable]]:
        """The pattern extended with each key that is an expression, and the keys' variables."""
        keys: list[Variable] = []
        if not self.accept("GROUP"):
            return pattern, keys
        self.expect("BY")
        steps: list[a.Step] = [a.Join(pattern)]
        while not keys or is_variable(self.token) or self.at_constraint():
            key, name = self._group_key()
            if name is None and isinstance(key, Variable):
                name = key
            elif name != key:
                name = name or a.hidden(str(self.fresh_number()))
                self.require_unbound(name, {v for step in steps for v in in_scope(step)}, self.at - 2)
                steps.append(a.Extend(name, key))
            assert name is not None
            keys.append(name)
        return simplified(steps, []), list(dict.fromkeys(keys))

    def _group_key(self) -> tuple[a.Expression, Variable | None]:
        if self.token != "(":
            return self.variable() if is_variable(self.token) else self.constraint(), None
        self.open("(")
        key, name = self.expression(), self.variable() if self.accept("AS") else None
        self.close(")")
        return key, name

    def _having(self) -> list[a.Expression]:
        conditions: list[a.Expression] = []
        if self.accept("HAVING"):
            while not conditions or self.at_constraint():
                conditions += conjuncts(self.constraint())
        return conditions

    def _order_by(self) -> list[a.OrderCondition]:
        order: list[a.OrderCondition] = []
        if not self.accept("ORDER"):
            return order
        self.expect("BY")
        while True:
            if self.token.upper() in ("ASC", "DESC"):
                descending = self.take().upper() == "DESC"
                order.append(a.OrderCondition(self.bracketed(), descending))
            elif is_variable(self.token):
                order.append(a.OrderCondition(self.variable(), False))
            elif not order or self.at_constraint():
                order.append(a.OrderCondition(self.constraint(), False))
            else:
                return order

    def _slice(self) -> tuple[int, int | None]:
        counts: dict[str, int] = {}
        while (keyword := self.token.upper()) in ("LIMIT", "OFFSET") and keyword not in counts:
            self.take()
            if not (self.token.isascii() and self.token.isdigit()):
                self.expected("a whole number")
            counts[keyword] = min(int(self.take().lstrip("0")[:19] or "0"), _LARGEST_COUNT)
        return counts.get("OFFSET", 0), counts.get("LIMIT")
