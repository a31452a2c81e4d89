"""Turns the quads that an operation writes into numbered triples, by graph.

What is inserted gets its terms into the dictionary. What is deleted does not: a term that the dictionary
lacks is in no triple.
"""

import secrets
from collections.abc import Sequence

import numpy as np
import polars as pl

from app.sparql import SelectResult, tables
from app.sparql.forms import instantiate
from app.sparql.lexicon import Lexicon
from app.store.contents import GraphName
from app.update.operations import Quads
from reasoning.atoms import Table, Variable
from reasoning.dataset import Triples
from reasoning.relation import NO_IDS, run_starts
from reasoning.terms import FIRST_LOCAL, Ids, Kind, Terms

ByGraph = dict[GraphName, Triples]

DEFAULT = -2
"""Stands for the default graph in a column of graph names."""


def variables_of(quads: Sequence[Quads]) -> tuple[Variable, ...]:
    places = [each.graph for each in quads]
    places += (place for each in quads for t in each.triples for place in (t.subject, t.predicate, t.object))
    return tuple(dict.fromkeys(place for place in places if isinstance(place, Variable)))


def intern_with_new_blanks(texts: pl.Series, terms: Terms) -> Ids:
    """Each blank node label stands for a node that no graph has yet."""
    blank = texts.str.starts_with("_").arg_true()
    if len(blank):
        numbers = texts.gather(blank).rank("dense").cast(pl.String)
        texts = texts.clone().scatter(blank, f"_:u{secrets.token_hex(8)}n" + numbers)
    return np.array(terms.intern(texts.to_list()), dtype=np.int64)


def ground(quads: Sequence[Quads], terms: Terms, inserting: bool) -> ByGraph:
    """For INSERT DATA and DELETE DATA."""
    quads = [each for each in quads if each.triples]
    names = [each.graph for each in quads if each.graph is not None]
    places = [place for each in quads for t in each.triples for place in (t.subject, t.predicate, t.object)]
    texts = pl.Series([*names, *places], dtype=pl.String)
    ids = intern_with_new_blanks(texts, terms) if inserting else terms.ids_of(texts)
    graphs = np.full(len(quads), DEFAULT)
    graphs[[each.graph is not None for each in quads]] = ids[: len(names)]
    graphs = graphs.repeat([len(each.triples) for each in quads])
    rows = np.vstack([graphs, ids[len(names) :].reshape(-1, 3).T])
    return by_graph(rows[:, (rows != tables.UNBOUND).all(axis=0)])


def filled(
    quads: Sequence[Quads], default: str | None, solutions: SelectResult, terms: Terms, inserting: bool
) -> ByGraph:
    """The templates filled in from each solution, less what is unbound or no legal quad."""
    lexicon, rows = solutions.lexicon, solutions.rows
    template = [triple for each in quads for triple in each.triples]
    if not rows or not template:
        return {}
    table = Table(dict(zip(map(Variable, solutions.variables), solutions.columns, strict=True)), rows)
    names = [NO_IDS]
    for each in quads:
        name = default if each.graph is None else each.graph
        if isinstance(name, Variable):
            column = table.columns[name]
        else:
            column = np.full(rows, DEFAULT if name is None else lexicon.id_of(name))
        names.append(np.tile(column, len(each.triples)))
    graphs = np.concatenate(names)
    subjects, predicates, objects = instantiate(template, table, lexicon).columns.values()
    found = np.vstack([graphs, subjects, predicates, objects])
    legal = (found != tables.UNBOUND).all(axis=0) & lexicon.is_kind(predicates, Kind.IRI)
    legal &= ~lexicon.is_kind(subjects, Kind.LITERAL) & ~lexicon.is_kind(graphs, Kind.LITERAL)
    found = found[:, legal]
    if inserting:
        return by_graph(_interned(found, lexicon, terms))
    return by_graph(found[:, (found < FIRST_LOCAL).all(axis=0)])


def by_graph(quads: Ids) -> ByGraph:
    """`quads` has four rows: graphs, subjects, predicates and objects."""
    if not quads.shape[1]:
        return {}
    quads = quads[:, quads[0].argsort(kind="stable")]
    parts = np.split(quads, np.flatnonzero(run_starts(quads[0]))[1:], axis=1)
    return {
        None if part[0, 0] == DEFAULT else int(part[0, 0]): Triples.from_columns(*part[1:]) for part in parts
    }


def _interned(ids: Ids, lexicon: Lexicon, terms: Terms) -> Ids:
    local = ids >= FIRST_LOCAL
    if local.any():
        made, positions = tables.encode(ids[local])
        ids[local] = np.array(terms.intern(lexicon.texts(made).to_list()))[positions]
    return ids
