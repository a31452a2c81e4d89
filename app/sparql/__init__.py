"""The SPARQL 1.1 query language: parsing, algebra and evaluation, whatever the entailment regime."""

from app.sparql.algebra import DatasetClause, Query
from app.sparql.errors import QueryError, QuerySyntaxError, ServiceError
from app.sparql.forms import evaluate
from app.sparql.monotone import is_monotone
from app.sparql.parser.queries import parse_query
from app.sparql.result import AskResult, GraphResult, Result, SelectResult
from app.sparql.service import Services

__all__ = [
    "AskResult",
    "DatasetClause",
    "GraphResult",
    "Query",
    "QueryError",
    "QuerySyntaxError",
    "Result",
    "SelectResult",
    "ServiceError",
    "Services",
    "evaluate",
    "is_monotone",
    "parse_query",
]
