"""The SPARQL algebra, under the names of section 18 of the query specification.

Where the specification nests an operator to the left once for each element of a group, the elements here
lie side by side in a tuple. A tree is then only as deep as the brackets of its query.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from app.sparql.source import Term, TriplePattern
from reasoning.atoms import Variable


def hidden(label: str) -> Variable:
    """A variable of the translation's own, under a name that no query can write."""
    return Variable("." + label)


def is_hidden(variable: Variable) -> bool:
    return variable.name[0] == "."


@dataclass(frozen=True, slots=True)
class Call:
    """An operator by its symbol, a built-in by its upper-case name, or a function by its `<iri>`.

    `||` and `&&` take any number of arguments. `IRI` gets the base IRI as a second argument.
    """

    function: str
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Arithmetic:
    """Operands combined from left to right, each by the operator before it."""

    first: Expression
    rest: tuple[tuple[str, Expression], ...]


@dataclass(frozen=True, slots=True)
class Exists:
    pattern: Pattern


Expression = Term | Variable | Call | Arithmetic | Exists


@dataclass(frozen=True, slots=True)
class Aggregate:
    function: str
    argument: Expression | None
    """None stands for `*`."""
    distinct: bool
    separator: str = " "


@dataclass(frozen=True, slots=True)
class InversePath:
    path: Path


@dataclass(frozen=True, slots=True)
class SequencePath:
    paths: tuple[Path, ...]


@dataclass(frozen=True, slots=True)
class AlternativePath:
    paths: tuple[Path, ...]


@dataclass(frozen=True, slots=True)
class RepeatedPath:
    """ZeroOrOnePath, ZeroOrMorePath or OneOrMorePath."""

    path: Path
    modifier: str


@dataclass(frozen=True, slots=True)
class NegatedPropertySet:
    excluded: tuple[Term, ...]


Path = Term | InversePath | SequencePath | AlternativePath | RepeatedPath | NegatedPropertySet


@dataclass(frozen=True, slots=True)
class Bgp:
    triples: tuple[TriplePattern, ...]


@dataclass(frozen=True, slots=True)
class PathPattern:
    subject: Term | Variable
    path: Path
    object: Term | Variable


@dataclass(frozen=True, slots=True)
class Values:
    variables: tuple[Variable, ...]
    rows: tuple[tuple[Term | None, ...], ...]


@dataclass(frozen=True, slots=True)
class Join:
    right: Pattern


@dataclass(frozen=True, slots=True)
class LeftJoin:
    right: Pattern
    conditions: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Minus:
    right: Pattern


@dataclass(frozen=True, slots=True)
class Extend:
    variable: Variable
    expression: Expression


Step = Join | LeftJoin | Minus | Extend


@dataclass(frozen=True, slots=True)
class GroupPattern:
    """Each step's left operand is what the steps before it give. The filters apply to the whole."""

    steps: tuple[Step, ...]
    filters: tuple[Expression, ...] = ()


@dataclass(frozen=True, slots=True)
class Union:
    branches: tuple[Pattern, ...]


@dataclass(frozen=True, slots=True)
class GraphPattern:
    name: Term | Variable
    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Service:
    endpoint: Term | Variable
    pattern: Pattern
    silent: bool
    text: str
    """The pattern with its braces, in full IRIs."""
    base: str | None


@dataclass(frozen=True, slots=True)
class Group:
    """Group, Aggregation and AggregateJoin in one. With no keys there is always exactly one group."""

    pattern: Pattern
    keys: tuple[Variable, ...]
    aggregates: tuple[tuple[Variable, Aggregate], ...]


@dataclass(frozen=True, slots=True)
class OrderCondition:
    expression: Expression
    descending: bool


@dataclass(frozen=True, slots=True)
class OrderBy:
    pattern: Pattern
    conditions: tuple[OrderCondition, ...]


@dataclass(frozen=True, slots=True)
class Project:
    pattern: Pattern
    variables: tuple[Variable, ...]


@dataclass(frozen=True, slots=True)
class Distinct:
    """Also stands for REDUCED, which may drop every duplicate."""

    pattern: Pattern


@dataclass(frozen=True, slots=True)
class Slice:
    pattern: Pattern
    offset: int
    limit: int | None


Pattern = (
    Bgp
    | PathPattern
    | Values
    | GroupPattern
    | Union
    | GraphPattern
    | Service
    | Group
    | OrderBy
    | Project
    | Distinct
    | Slice
)


@dataclass(frozen=True, slots=True)
class DatasetClause:
    """FROM and FROM NAMED, or the protocol's parameters for them. IRIs are without brackets."""

    default: tuple[str, ...] = ()
    named: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Query:
    form: Literal["SELECT", "ASK", "CONSTRUCT", "DESCRIBE"]
    pattern: Pattern
    dataset: DatasetClause | None
    variables: tuple[Variable, ...] = ()
    """What SELECT returns."""
    template: tuple[TriplePattern, ...] = ()
    """What CONSTRUCT builds."""
    resources: tuple[Term | Variable, ...] = ()
    """What DESCRIBE describes."""
    prefixes: Mapping[str, str] = field(default_factory=dict, compare=False)
    """Only for showing IRIs."""
