"""The grammar of updates, as one more layer on that of queries."""

from collections.abc import Sequence

from app.sparql import algebra as a
from app.sparql.parser.patterns import simplified
from app.sparql.parser.queries import QueryParser
from app.sparql.parser.terms import is_variable
from app.sparql.parser.triples import Block
from app.sparql.source import Term
from app.update import operations as o

_QUERIES = frozenset(("SELECT", "ASK", "CONSTRUCT", "DESCRIBE"))


def parse_update(text: str, base: str | None = None) -> list[o.Operation]:
    """Raises `QuerySyntaxError`. A request may have no operation at all."""
    return UpdateParser(text, base).update()


class UpdateParser(QueryParser):
    def __init__(self, text: str, base: str | None) -> None:
        super().__init__(text, base)
        self._data_labels: set[str] = set()

    def update(self) -> list[o.Operation]:
        operations: list[o.Operation] = []
        while True:
            self.prologue()
            if not self.token:
                return operations
            self.labels = {}
            operations.append(self._operation())
            if self.token and not self.accept(";"):
                self.expected("';' or the end of the update")

    def _operation(self) -> o.Operation:
        keyword = self.token.upper()
        if keyword in ("INSERT", "DELETE", "WITH"):
            return self._on_triples()
        if keyword in _QUERIES:
            self.fail(f"{keyword} starts a query, not an update")
        if keyword not in ("LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE"):
            self.expected("INSERT, DELETE, WITH, LOAD, CLEAR, DROP, CREATE, ADD, COPY or MOVE")
        self.take()
        silent = self.accept("SILENT")
        match keyword:
            case "LOAD":
                return o.Load(self.iri(), self._graph() if self.accept("INTO") else None, silent)
            case "CLEAR" | "DROP":
                return o.Clear(self._graphs(), silent, drop=keyword == "DROP")
            case "CREATE":
                return o.Create(self._graph(), silent)
            case _:
                source = self._graph_or_default()
                self.expect("TO")
                return o.Between(o.Transfer(keyword), source, self._graph_or_default(), silent)

    def _graph(self) -> Term:
        self.expect("GRAPH")
        return self.iri()

    def _graphs(self) -> Term | o.Every | None:
        if self.token.upper() in ("NAMED", "ALL"):
            return o.Every(self.take().upper())
        if self.token.upper() not in ("DEFAULT", "GRAPH"):
            self.expected("GRAPH, DEFAULT, NAMED or ALL")
        return self._graph_or_default()

    def _graph_or_default(self) -> Term | None:
        if self.accept("DEFAULT"):
            return None
        self.accept("GRAPH")
        return self.iri()

    def _on_triples(self) -> o.Operation:
        match self.token.upper(), self.tokens[self.at + 1].upper():
            case "INSERT", "DATA":
                return o.InsertData(self._data(deleting=False))
            case "DELETE", "DATA":
                return o.DeleteData(self._data(deleting=True))
            case "DELETE", "WHERE":
                self.take()
                self.take()
                quads = self._quads(deleting=True)
                return o.DeleteInsert(quads, (), _pattern(quads))
        within = self.iri() if self.accept("WITH") else None
        if self.token.upper() not in ("DELETE", "INSERT"):
            self.expected("DELETE or INSERT")
        delete = self._quads(deleting=True) if self.accept("DELETE") else ()
        insert = self._quads(deleting=False) if self.accept("INSERT") else ()
        using = self._using()
        self.expect("WHERE")
        return o.DeleteInsert(delete, insert, self.group_pattern(), within, using)

    def _using(self) -> a.DatasetClause | None:
        default: list[str] = []
        named: list[str] = []
        while self.accept("USING"):
            (named if self.accept("NAMED") else default).append(self.iri()[1:-1])
        return a.DatasetClause(tuple(default), tuple(named)) if default or named else None

    def _data(self, deleting: bool) -> tuple[o.Quads, ...]:
        self.take()
        self.take()
        start, quads = self.at, self._quads(deleting, ground=True)
        labels = set()
        for at, token in enumerate(self.tokens[start : self.at], start):
            if is_variable(token):
                self.fail("DATA cannot hold a variable; use a template with WHERE", at)
            if token in self._data_labels:
                self.fail(f"{token} is already used in another operation; give it another label", at)
            if token.startswith("_:"):
                labels.add(token)
        self._data_labels |= labels
        return quads

    def _quads(self, deleting: bool, ground: bool = False) -> tuple[o.Quads, ...]:
        start, quads = self.at, []
        self.open("{")
        while self.token != "}":
            if self.accept("GRAPH"):
                name = self.variable_or_iri()
                self.open("{")
                quads.append(o.Quads(name, tuple(self._triples(ground).triples)))
                self.close("}")
                self.accept(".")
            else:
                quads.append(o.Quads(None, tuple(self._triples(ground).triples)))
                if self.token != "}" and self.token.upper() != "GRAPH":
                    self.expected("'.' or '}'")
        self.close("}")
        if deleting:
            self._refuse_blank_nodes(start)
        return tuple(quads)

    def _triples(self, ground: bool) -> Block:
        block = Block(allows_paths=False)
        while self.token != "}" and self.token.upper() != "GRAPH":
            at, known = self.at, len(block.triples)
            self.same_subject(block)
            if ground and any(str(triple.subject)[0] == '"' for triple in block.triples[known:]):
                self.fail("a literal cannot be a subject", at)
            if not self.accept("."):
                break
        self.labels = {}  # a label in a template or in data belongs to the whole operation
        return block

    def _refuse_blank_nodes(self, start: int) -> None:
        for at, token in enumerate(self.tokens[start : self.at], start):
            if token == "[" or token.startswith("_:") or (token == "(" and self.tokens[at + 1] != ")"):
                self.fail("DELETE cannot name a blank node; match it with a variable", at)


def _pattern(quads: Sequence[o.Quads]) -> a.Pattern:
    """What DELETE WHERE matches."""
    steps: list[a.Step] = []
    for each in quads:
        triples = a.Bgp(each.triples) if each.triples else a.GroupPattern(())
        steps.append(a.Join(triples if each.graph is None else a.GraphPattern(each.graph, triples)))
    return simplified(steps, [])
