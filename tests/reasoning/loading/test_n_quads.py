import pyoxigraph as ox
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reasoning.loading import blocks
from reasoning.loading.blocks import DEFAULT_GRAPH
from reasoning.loading.faults import Fault
from reasoning.loading.n_quads import read_n_quads
from reasoning.terms import literal

NODES = st.sampled_from(["<e:a>", "<e:é>", r"<e:\u00E9>", "_:a", "_:a.b", "<http://e/a#.>"])
PIECES = [
    "a",
    " ",
    " .",
    "#",
    "é",
    "<e:a>",
    " _:a",
    "@EN",
    "\t",
    "^^",
    r"\"",
    r"\\",
    r"\n",
    "u0041",
    r"\u0041",
    r"\U0001F989",
]
SUFFIXES = ["", "@en", "@EN-gb", "^^<e:d>", "^^<http://www.w3.org/2001/XMLSchema#string>"]
LITERALS = st.builds(
    '"{}"{}'.format, st.lists(st.sampled_from(PIECES), max_size=5).map("".join), st.sampled_from(SUFFIXES)
)
LINES = st.builds(
    lambda terms, space, end: space.join(filter(None, terms)) + end,
    st.tuples(NODES, st.just("<e:p>"), NODES | LITERALS, st.none() | NODES),
    st.sampled_from([" "] * 9 + ["\t", "  "]),
    st.sampled_from([" .\n"] * 9 + [" . # a <e:a> .\n", " .\n\n# remark\n", " .\r\n"]),
)


def statements(block):
    graphs = [DEFAULT_GRAPH] * len(block) if block.graphs is None else block.graphs.tolist()
    rows = zip(
        block.subjects.tolist(), block.predicates.tolist(), block.objects.tolist(), graphs, strict=True
    )
    return [tuple(None if term == DEFAULT_GRAPH else block.texts[term] for term in row) for row in rows]


def text_of(term):
    if isinstance(term, ox.Literal):
        return literal(term.value, term.datatype.value, term.language or "")
    return None if isinstance(term, ox.DefaultGraph) else str(term)


def in_chunks(data, size):
    return lambda: (data[start : start + size] for start in range(0, len(data), size))


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.lists(LINES, max_size=5), st.sampled_from([7, 60, 1000]))
def test_columns_agree_with_a_full_parser(lines, size):
    data = "".join(lines).encode()
    block = read_n_quads(in_chunks(data, size))
    assert statements(block) == [tuple(map(text_of, quad)) for quad in ox.parse(data, ox.RdfFormat.N_QUADS)]
    assert block.texts.is_unique().all()


@pytest.mark.parametrize(
    "line",
    [
        b'"a" <e:p> <e:o> .',
        b"<e:s> _:p <e:o> .",
        b"<e:s> <e:p> <e:o>",
        b"<e:s> <e:p> .",
        b'<e:s> <e:p> <e:o> "g" .',
        b"<e:s> <e:p> <e:o> <e:g> <e:h> .",
        b'<e:s> <e:p> "a"b" .',
        rb'<e:s> <e:p> "\q" .',
        rb'<e:s> <e:p> "\uD800" .',
        b'<e:s> <e:p> "\xff" .',
    ],
)
def test_a_bad_line_is_found_in_a_later_chunk(line):
    with pytest.raises(Fault) as raised:
        read_n_quads(in_chunks(b"<e:s> <e:p> <e:o> .\n" * 20 + line, 90))
    assert raised.value.line == 21


def test_merging_on_the_way_changes_nothing(monkeypatch):
    data = "".join(f"<e:{n % 7}> <e:p> <e:{n}> {'<e:g> ' * (n > 30)}.\n" for n in range(50)).encode()
    whole = statements(read_n_quads(lambda: [data]))
    monkeypatch.setattr(blocks, "_TERMS_BEFORE_MERGING", 3)
    assert statements(read_n_quads(in_chunks(data, 50))) == whole
