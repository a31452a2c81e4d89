"""Answers a query: SELECT, ASK, CONSTRUCT or DESCRIBE."""

from collections.abc import Sequence

import numpy as np

from app.sparql import algebra as a
from app.sparql import tables
from app.sparql.errors import QueryError
from app.sparql.evaluator import Evaluator
from app.sparql.graphs import Graphs
from app.sparql.lexicon import Lexicon
from app.sparql.limits import require_rows
from app.sparql.result import AskResult, GraphResult, Result, SelectResult
from app.sparql.service import ServiceCaller, Services
from app.sparql.source import Graph, Source, Term, TriplePattern
from reasoning.atoms import Table, Variable
from reasoning.relation import Relation, run_starts
from reasoning.terms import Ids, Kind

_S, _P, _O = Variable("s"), Variable("p"), Variable("o")


def evaluate(
    query: a.Query,
    source: Source,
    *,
    dataset: a.DatasetClause | None = None,
    services: Services | None = None,
) -> Result:
    """`dataset` overrides the query's FROM and FROM NAMED. Without `services`, SERVICE is refused."""
    lexicon = Lexicon(source.terms)
    graphs = Graphs(source, dataset or query.dataset)
    evaluator = Evaluator(graphs, lexicon, ServiceCaller(services, lexicon))
    try:
        table = evaluator.solve(query.pattern, limit=1 if query.form == "ASK" else None)
    except RecursionError:
        raise QueryError("The query is nested too deeply to evaluate; flatten it.") from None
    match query.form:
        case "SELECT":
            require_rows("The SELECT clause", table.rows, len(query.variables))
            names = tuple(variable.name for variable in query.variables)
            columns = tuple(tables.column(table, variable) for variable in query.variables)
            return SelectResult(names, columns, table.rows, lexicon)
        case "ASK":
            return AskResult(table.rows > 0)
        case "CONSTRUCT":
            return _graph(instantiate(query.template, table, lexicon), lexicon)
        case "DESCRIBE":
            resources = Relation.of_all(
                tables.column(table, resource)
                if isinstance(resource, Variable)
                else lexicon.number([resource])
                for resource in query.resources
            )
            return _graph(_describe(resources.keys[resources.keys >= 0], graphs.get(None), lexicon), lexicon)


def instantiate(template: Sequence[TriplePattern], table: Table, lexicon: Lexicon) -> Table:
    """The template filled in from each row, with new blank nodes each time, as columns s, p and o."""
    require_rows("The template", table.rows * len(template), 3)
    made: dict[Term, Ids] = {}

    def ids(position: Term | Variable) -> Ids:
        if isinstance(position, Variable):
            return tables.column(table, position)
        if position not in made:
            blank = position[0] == "_"
            made[position] = (
                lexicon.fresh_blanks(table.rows) if blank else np.full(table.rows, lexicon.id_of(position))
            )
        return made[position]

    return tables.concatenate(
        Table({_S: ids(t.subject), _P: ids(t.predicate), _O: ids(t.object)}, table.rows) for t in template
    )


def _describe(resources: Ids, graph: Graph, lexicon: Lexicon) -> Table:
    """The resources' triples, and those of every blank node that they lead to."""
    parts = []
    seen = frontier = Relation(resources)
    while len(frontier):
        given = Table({_S: frontier.keys}, len(frontier))
        parts.append(graph.match([TriplePattern(_S, _P, _O)], given, lexicon.text_of))
        objects = tables.column(parts[-1], _O)
        frontier = Relation.of(objects[lexicon.is_kind(objects, Kind.BLANK)]) - seen
        seen = seen.plus(frontier)
    return tables.concatenate(parts)


def _graph(triples: Table, lexicon: Lexicon) -> GraphResult:
    """Leaves out repeats, and what is not a legal RDF triple."""
    s, p, o = (tables.column(triples, variable) for variable in (_S, _P, _O))
    legal = (s >= 0) & (o >= 0) & ~lexicon.is_kind(s, Kind.LITERAL) & lexicon.is_kind(p, Kind.IRI)
    s, p, o = s[legal], p[legal], o[legal]
    order, keys = tables.sort(tables.keys_of([s, p, o], len(s)))
    rows = order[run_starts(keys)]
    return GraphResult((s[rows], p[rows], o[rows]), lexicon)
