"""Reads expected and actual results with an independent parser, and compares them.

An answer is a boolean, or a list of rows that map names to term texts. A graph's rows have s, p and o.
"""

from collections import Counter
from decimal import Decimal

import pyoxigraph

from app.results import Format
from app.sparql import algebra
from app.sparql.scope import walk
from reasoning.terms import split_literal
from tests.w3c.manifest import Node, text_of, triples_of

RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
XSD = "http://www.w3.org/2001/XMLSchema#"


def parse_answer(document, format):
    """For any format but CSV, which loses the kinds of terms."""
    if format.for_graphs:
        quads = pyoxigraph.parse(document, pyoxigraph.RdfFormat.from_media_type(format.media_type))
        return [dict(zip("spo", triple, strict=True)) for triple in triples_of(quads)]
    result = pyoxigraph.parse_query_results(
        document, pyoxigraph.QueryResultsFormat.from_media_type(format.media_type)
    )
    if isinstance(result, pyoxigraph.QueryBoolean):
        return bool(result)
    names = [variable.value for variable in result.variables]
    return [{name: text_of(row[name]) for name in names if row[name] is not None} for row in result]


def expected_answer(path):
    format = next(format for format in Format if format.extension == path.suffix)
    if not format.for_graphs:
        return parse_answer(path.read_bytes(), format)
    for result in Node.of_file(path).instances(RS + "ResultSet"):
        if boolean := result.one(RS + "boolean"):
            return boolean.value == "true"
        rows = result.all(RS + "solution")
        rows.sort(key=lambda row: int(index.value) if (index := row.one(RS + "index")) else 0)
        return [
            {b.one(RS + "variable").value: b.one(RS + "value").term for b in row.all(RS + "binding")}
            for row in rows
        ]
    triples = set(triples_of(pyoxigraph.parse(path=path, base_iri=path.as_uri())))
    return [dict(zip("spo", triple, strict=True)) for triple in triples]


def assert_answers_case(actual, case, query):
    """Rows must be in order if the query sorts them. Only computed numbers may be spelled differently."""
    top = query.pattern
    while isinstance(top, algebra.Slice | algebra.Distinct | algebra.Project):
        top = top.pattern
    computed = {node.variable.name for node in walk(query.pattern) if isinstance(node, algebra.Extend)}
    ordered = query.form == "SELECT" and isinstance(top, algebra.OrderBy)
    expected = expected_answer(case.result)
    assert_same(actual, expected, ordered=ordered, by_value=computed, lax=case.lax_cardinality)


def assert_same(actual, expected, *, ordered=False, by_value=(), lax=False):
    """Equal but for blank node labels. `lax` ignores repeats; `by_value` names columns of numbers."""
    if isinstance(expected, bool):
        assert actual is expected
        return
    ours, theirs = ([_frozen(row, by_value) for row in rows] for rows in (actual, expected))
    if lax:
        ours, theirs = list(dict.fromkeys(ours)), list(dict.fromkeys(theirs))
    shapes = [list(map(_shape, rows)) for rows in (ours, theirs)]
    extra, missing = Counter(shapes[0]) - Counter(shapes[1]), Counter(shapes[1]) - Counter(shapes[0])
    assert not extra and not missing, f"unexpected rows: {dict(extra)}\nmissing rows: {dict(missing)}"
    assert not ordered or shapes[0] == shapes[1], f"the order is {shapes[0]}, not {shapes[1]}"
    with_blanks = [[row for row in rows if row != _shape(row)] for rows in (ours, theirs)]
    assert _can_relabel(*with_blanks, {}), f"the blank nodes of {ours} do not map to those of {theirs}"


def _frozen(row, by_value):
    return tuple(sorted((name, _number(term) if name in by_value else term) for name, term in row.items()))


def _number(term):
    lexical, datatype, _ = split_literal(term)
    if term[0] != '"' or datatype not in (XSD + name for name in ("integer", "decimal", "float", "double")):
        return term
    return f'"{Decimal(lexical).normalize():f}"^^<{datatype}>'


def _shape(row):
    return tuple((name, "_" if term[0] == "_" else term) for name, term in row)


def _can_relabel(ours, theirs, labels):
    if not ours:
        return True
    for row in dict.fromkeys(theirs):
        if _shape(row) == _shape(ours[0]):
            pairs = [(a, b) for (_, a), (_, b) in zip(ours[0], row, strict=True) if a[0] == "_"]
            grown = dict(labels)
            if all(grown.setdefault(a, b) == b for a, b in pairs) and len(set(grown.values())) == len(grown):
                at = theirs.index(row)
                if _can_relabel(ours[1:], theirs[:at] + theirs[at + 1 :], grown):
                    return True
    return False
