"""Between a basic graph pattern's terms and solutions, and the executor's arguments and tables."""

from app.sparql.source import Term, TriplePattern
from reasoning.atoms import Argument, Table, TripleAtom, Variable
from reasoning.terms import Terms

ABSENT = -1
"""The id of every constant that the dictionary lacks. It is in no triple and no fact."""

_HIDDEN = "_:"
"""No SPARQL variable's name starts so."""


def hidden(label: str) -> Variable:
    """A variable that `visible` leaves out."""
    return Variable(_HIDDEN + label)


def argument_of(term: Term | Variable, terms: Terms) -> Argument:
    """A variable, a hidden one for a blank node, or a constant's id."""
    if isinstance(term, Variable):
        return term
    if term.startswith(_HIDDEN):
        return Variable(term)
    constant = terms.id_of(term)
    return ABSENT if constant is None else constant


def triple_atom(pattern: TriplePattern, terms: Terms) -> TripleAtom:
    places = (pattern.subject, pattern.predicate, pattern.object)
    return TripleAtom(*(argument_of(term, terms) for term in places))


def visible(table: Table) -> Table:
    """The table without its hidden variables. Rows that differed only in them stay, and so repeat."""
    columns = {each: column for each, column in table.columns.items() if not each.name.startswith(_HIDDEN)}
    return Table(columns, table.rows)
