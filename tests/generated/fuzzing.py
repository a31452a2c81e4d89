"""Generated and mutated queries, requests and files. Each must get an answer or a clear error.

For a long run: `python -m tests.generated.fuzzing queries|requests|files FIRST_SEED COUNT`.
"""

# ruff: noqa: SIM905 - the vocabularies read best as running text

import bz2
import gzip
import io
import json
import logging
import re
import sys
import tempfile
import traceback
import zipfile
from collections import Counter
from contextlib import suppress
from pathlib import Path
from random import Random

from app import example
from app.engine import Engine
from app.example.tour import TOUR
from app.results import Format, write
from app.settings import Settings
from app.sparql import parse_query
from reasoning.deadline import Deadline, under
from reasoning.errors import ScopsError
from tests.app.sparql.generated import Writer
from tests.hard_cases import PREFIXES, connect
from tests.servers import Server
from tests.shared_data import ROOT

WOOD = (
    PREFIXES
    + "PREFIX : <http://example.org/wood#> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> "
)
TOKEN = "fuzz"

_TOKENS = re.compile(r"""<[^<>\s]*>|"[^"\n]*"|[?$]?[\w:#.-]*\w|\s+|.""", re.DOTALL)
_VALUES = r"""
    ?x ?tree :oak :Tree :Owl :shelters :wingspanCm [] _:b () 0 -1 1.5 1e999 99999999999999999999999 true ""
    "a"@en "(" "$9" "\\" "\u0000" "\U0010FFFF" "1"^^xsd:byte "x"^^xsd:integer "NaN"^^xsd:double "1"^^:own
    "-0001-02-30T24:00:00+14:00"^^xsd:dateTime "2020-01-01T00:00:00Z"^^xsd:dateTime "P1Y"^^xsd:duration <> <%>
    owl:Thing owl:Nothing owl:topObjectProperty owl:bottomDataProperty xsd:integer rdfs:Literal rdf:nil
""".split()
_PREDICATES = """
    a ?p :shelters :beside :wingspanCm rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range rdf:first
    rdf:rest owl:sameAs owl:differentFrom owl:equivalentClass owl:disjointWith owl:inverseOf owl:hasKey
    owl:propertyChainAxiom owl:members owl:onProperty owl:propertyDisjointWith owl:disjointUnionOf
""".split()
_BUILDERS = """
    someValuesFrom allValuesFrom hasValue hasSelf minCardinality maxCardinality qualifiedCardinality onClass
    onDataRange unionOf intersectionOf oneOf complementOf datatypeComplementOf onDatatype withRestrictions
""".split()
_FUNCTIONS = """
    STR:1 LANG:1 DATATYPE:1 IRI:1 BNODE:1 ABS:1 CEIL:1 ROUND:1 STRLEN:1 UCASE:1 ENCODE_FOR_URI:1 YEAR:1
    SECONDS:1 TIMEZONE:1 MD5:1 isNumeric:1 xsd:integer:1 xsd:decimal:1 xsd:float:1 xsd:boolean:1
    xsd:dateTime:1 CONCAT:2 SUBSTR:2 SUBSTR:3 REGEX:2 REGEX:3 REPLACE:3 REPLACE:4 STRBEFORE:2 STRAFTER:2
    CONTAINS:2 STRDT:2 TZ:1 STRLANG:2 LANGMATCHES:2 IF:3 COALESCE:2 sameTerm:2
""".split()
_SYMBOLS = [*"{}()[]<>.;,*+?^|/!=\"'#\\%&\x00\ufeff\xe9", "OPTIONAL", "FILTER", "GRAPH", "LIMIT", "DISTINCT"]
_ODD_BYTES = [
    b"",
    b"\x00",
    b"\xff",
    b"%",
    b"%ff",
    b"%00",
    b"\r\n",
    b";q=",
    b";q=1e9",
    b",",
    b"=",
    b"-1",
    b"9" * 5000,
]


def mutated(random, text):
    tokens = _TOKENS.findall(text)
    for _ in range(random.choice((1, 1, 2, 5))):
        at = random.randrange(len(tokens))
        alike = [token for token in tokens if token[:1] == tokens[at][:1]]
        pool = random.choice((alike, alike, tokens, _VALUES, _VALUES, _PREDICATES, _SYMBOLS, [""]))
        tokens[at] = random.choice(pool) * random.choice((1,) * 20 + (2, 300))
    return "".join(tokens)


def mutated_bytes(random, data):
    for _ in range(random.choice((1, 1, 3))):
        at = random.randrange(len(data) + 1)
        put = random.choice((*_ODD_BYTES, random.randbytes(2), data[at : at + 40]))
        data = data[:at] + put + data[at + random.choice((0, 0, 1, 8, len(data))) :]
    return data


def _expression(random, depth):
    if not depth:
        return random.choice(("?s", "?o", "?o", random.choice(_VALUES[:7] + _VALUES[10:])))
    if random.random() < 0.3:
        operator = random.choice(("+", "-", "*", "/", "<", "=", "&&"))
        return f"({_expression(random, depth - 1)} {operator} {_expression(random, depth - 1)})"
    name, _, count = random.choice(_FUNCTIONS).rpartition(":")
    return f"{name}({', '.join(_expression(random, random.randrange(depth)) for _ in range(int(count)))})"


def _node(random, depth):
    if not depth or random.random() < 0.3:
        return random.choice(random.choice((_VALUES[:7], _VALUES)))
    if random.random() < 0.25:
        return f"( {' '.join(_node(random, depth - 1) for _ in range(random.randint(1, 3)))} )"
    on = random.choice(
        ("", "owl:onProperty :shelters ;", "owl:onProperty :wingspanCm ;", "owl:onProperty ?p ;")
    )
    return f"[ {on} owl:{random.choice(_BUILDERS)} {_node(random, depth - 1)} ]"


def _triples(random):
    return " ".join(
        f"{_node(random, random.choice((0, 0, 2)))} {random.choice(_PREDICATES)} {_node(random, 3)} ."
        for _ in range(random.randint(1, 2))
    )


def query(random):
    aggregate = random.choice(("SUM", "AVG", "MIN", "GROUP_CONCAT", "SAMPLE"))
    many = f"?s ?p ?o {random.choice(('', 'FILTER isLiteral(?o)'))} BIND({_expression(random, 3)} AS ?v)"
    text = random.choice(
        (
            f"SELECT * {{ {many} }} ORDER BY ?v",
            f"SELECT ({aggregate}(?v) AS ?all) {{ {many} }} GROUP BY ?p",
            f"CONSTRUCT {{ ?v ?v ?v . ?s ?p ?v }} {{ {many} }}",
            f"SELECT * {{ {_triples(random)} }}",
            f"DESCRIBE * {{ {_triples(random)} }}",
            re.sub(r":[pq]\b", ":beside", Writer(random).query()),
            mutated(random, random.choice(TOUR)[2]),
        )
    )
    return WOOD + (mutated(random, text) if random.random() < 0.25 else text)


def try_query(server, seed):
    """The status. Any fault fails an assertion."""
    random = Random(seed)
    text, path = query(random), random.choice(("/sparql",) * 4 + ("/explain", "/why"))
    response = server.ask(
        text,
        path,
        {"Accept": random.choice(list(Format)).media_type + ", */*;q=0.1"},
        timeout="5",
        answers=random.choice(("exact", "exact", "known")),
        planner=random.choice(("optimal", "static", "dynamic", "cluster", "written")),
    )
    assert response.status_code != 500, text
    assert response.is_success or response.json()["message"], text
    return response.status_code


def request(random):
    method, path, kind, body = random.choice(
        (
            (b"GET", b"/sparql?query=ASK%7B%7D&timeout=9&format=json&default-graph-uri=urn:g", b"", b""),
            (b"GET", b"/sparql", b"", b""),
            (
                b"GET",
                random.choice((b"/", b"/stats", b"/metrics", b"/graphs?default", b"/assets/a.js")),
                b"",
                b"",
            ),
            (b"POST", b"/sparql", b"application/sparql-query; charset=utf-8", b"DESCRIBE <x>"),
            (b"POST", b"/why", b"application/x-www-form-urlencoded", b"query=ASK{}&bindings={}"),
            (b"POST", b"/update", b"application/sparql-update", b"INSERT DATA { GRAPH <g> { <a> <b> 1 } }"),
            (b"PUT", b"/graphs/one", b"text/turtle", b"<a> <b> 'c' ."),
        )
    )
    parts = {
        b"path": path,
        b"body": body,
        b"Host": b"localhost:80",
        b"Authorization": random.choice((b"Bearer " + TOKEN.encode(), b"Basic OmZ1eno=")),
        b"Accept": b"text/csv;q=0.5, text/*;q=0.2, */*",
        b"Accept-Encoding": b"identity;q=1, br",
        b"Content-Type": kind,
    }
    extras = (
        b"Origin: http://localhost",
        b"X-Forwarded-For: ::1",
        b"X-Forwarded-Proto: https",
        b"Upgrade: h2c",
    )
    parts.update(extra.split(b": ") for extra in (*extras, b"Range: bytes=0-1") if random.random() < 0.2)
    for name in random.sample(sorted(parts), 2):
        parts[name] = mutated_bytes(random, parts[name])
    path, body = parts.pop(b"path"), parts.pop(b"body")
    lines = [b"%b %b HTTP/1.1" % (method, path), b"Connection: close", b"Content-Length: %d" % len(body)]
    return b"\r\n".join([*lines, *map(b": ".join, parts.items()), b"", body])


def try_request(server, seed):
    sent, reply = request(Random(seed)), b""
    with connect(server) as connection, suppress(ConnectionError):
        connection.sendall(sent)
        while piece := connection.recv(1 << 16):
            reply += piece
    head, _, body = reply.partition(b"\r\n\r\n")
    assert re.match(rb"HTTP/1.1 [234]", head), sent
    if head[9:10] == b"4" and b"application/json" in head:
        assert json.JSONDecoder().raw_decode(body.decode())[0]["message"], sent
    return int(head[9:12])


def documents():
    """One in each syntax, by its file's name."""
    paths = [example.ONTOLOGY, *sorted((ROOT / "tests/reasoning/loading/samples").iterdir())]
    found = {path.name: path.read_text(encoding="utf-8") for path in paths}
    engine = Engine([example.ONTOLOGY], Settings(entailment="simple", no_cache=True))
    graph = engine.answer(parse_query("CONSTRUCT WHERE { ?s ?p ?o }", "urn:base")).result
    return found | {
        f"a{each.extension}": b"".join(write(graph, each)).decode() for each in Format.for_form("DESCRIBE")
    }


def _zipped(name, data):
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packing:
        packing.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return archive.getvalue()


def try_file(originals, folder, seed):
    """The kind of error, or "loaded". Any other exception is a fault."""
    random = Random(seed)
    name, text = random.choice(sorted(originals.items()))
    match random.randrange(10):
        case 0:
            packed = {".gz": gzip.compress(text.encode(), mtime=0), ".bz2": bz2.compress(text.encode())}
            suffix, data = random.choice([*packed.items(), (".zip", _zipped(name, text))])
            name, data = name + suffix, mutated_bytes(random, data)
        case 1 | 2:
            data = mutated_bytes(random, text.encode(random.choice(("utf-8", "utf-8", "utf-16"))))
        case 3 | 4 | 5:
            more = re.sub(r"\?(?=\w)", ":", _triples(random))
            name, data = "a.ttl", (WOOD + originals[example.ONTOLOGY.name] + more).encode()
        case _:
            data = mutated(random, text).encode()
    (path := folder / name).write_bytes(data)
    try:
        with under(Deadline(20)):
            engine = Engine([path], Settings(offline=True, no_cache=True, cache=folder / "cache"))
            engine.prepare()
            result = engine.answer(parse_query("SELECT * { ?s ?p ?o }", "urn:base")).result
            assert json.loads(b"".join(write(result, Format.JSON))) and engine.stats()
    except ScopsError as error:
        assert str(error) and "HermiT failed" not in str(error), str(error)
        return type(error).__name__
    return "loaded"


def server_arguments(folder):
    return example.ONTOLOGY, "--offline", "--store", folder / "store", "--update-token", TOKEN, "--quiet"


def _main(kind, first, count):
    logging.disable(logging.WARNING)
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as name, Server(*server_arguments(folder := Path(name))) as server:
        originals = documents()
        attempt = {
            "queries": lambda seed: try_query(server, seed),
            "requests": lambda seed: try_request(server, seed),
            "files": lambda seed: try_file(originals, folder, seed),
        }[kind]
        for seed in range(int(first), int(first) + int(count)):
            try:
                outcomes[attempt(seed)] += 1
            except BaseException as error:  # a panic in a library is no `Exception`
                if isinstance(error, KeyboardInterrupt):
                    raise
                outcomes["fault"] += 1
                print(f"Seed {seed}:", *traceback.format_exception(error, limit=-3), flush=True)
        print(re.sub(r"(?m)^warning: .*\n", "", server.log), dict(outcomes))
        return outcomes["fault"] or "Traceback" in server.log


if __name__ == "__main__":
    sys.exit(bool(_main(*sys.argv[1:])))
