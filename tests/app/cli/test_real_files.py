"""Files as people have them, through the real command. One server holds each case in a graph of its own."""

import bz2
import io
import time
import zipfile

import pytest

from tests.servers import Server, rows_of, scops, stand_in

EX = "http://example.org/"
NAMESPACES = {
    "": EX,
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "swrl": "http://www.w3.org/2003/11/swrl#",
    "swrlb": "http://www.w3.org/2003/11/swrlb#",
}
HEAD = "".join(f"PREFIX {name}: <{iri}>\n" for name, iri in NAMESPACES.items())
SCHEMA, FACT = ":Cat rdfs:subClassOf :Pet .\n", ":zoé a :Cat .\n"
CLEAN = HEAD + SCHEMA + FACT
XML = f"""<?xml version="1.0" encoding="ISO-8859-1"?>
<rdf:RDF xmlns:rdf="{NAMESPACES["rdf"]}" xmlns:rdfs="{NAMESPACES["rdfs"]}" xmlns="{EX}">
<rdfs:Class rdf:about="{EX}Cat"><rdfs:subClassOf rdf:resource="{EX}Pet"/></rdfs:Class>
<Cat rdf:about="{EX}zoé"/></rdf:RDF>"""
CATALOG = """<catalog prefer="public" xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><group id="Folder">
<uri id="Auto" name="urn:x:mapped" uri="lib/my%20terms.ttl"/></group></catalog>"""


def zipped(name, text):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, text)
        archive.writestr(f"__MACOSX/._{name}", b"\0\5\26\7")
    return content.getvalue()


def importing(iri, own="<>"):
    return f"{HEAD}{own} a owl:Ontology ; owl:imports <{iri}> . {FACT}"


def imported(header):
    return f"{HEAD}{header} . {SCHEMA}"


# The first file is the one named on the command line; "" is the folder.
SAME_AS_CLEAN = {
    "catalog": {
        "a.ttl": importing("urn:x:mapped"),
        "catalog-v001.xml": CATALOG,
        "lib/my terms.ttl": HEAD + SCHEMA,
    },
    "beside": {"a.ttl": importing("urn:x:beside"), "b.owl": imported("<urn:x:beside> a owl:Ontology")},
    "relative": {"in/a.ttl": importing("../b.ttl"), "b.ttl": HEAD + SCHEMA},
    "version": {
        "a.ttl": importing("urn:x:v/2"),
        "b.ttl": imported("<urn:x:v> a owl:Ontology ; owl:versionIRI <urn:x:v/2>"),
    },
    "slash": {"a.ttl": importing("urn:x:s/"), "b.ttl": imported("<urn:x:s> a owl:Ontology")},
    "cycle": {
        "a.ttl": importing("urn:x:c2", "<urn:x:c1>"),
        "b.ttl": imported("<urn:x:c2> a owl:Ontology ; owl:imports <urn:x:c1>"),
    },
    "mark": {"a.ttl": CLEAN.encode("utf-8-sig")},
    "utf-16": {"a.ttl": CLEAN.encode("utf-16")},
    "utf-16-unmarked": {"a.ttl": CLEAN.encode("utf-16-be")},
    "latin-1": {"a.rdf": XML.encode("latin-1")},
    "utf-16-xml": {"a.owl": XML.replace("ISO-8859-1", "UTF-16").encode("utf-16")},
    "crlf": {"a.ttl": CLEAN.replace("\n", "\r\n")},
    "turtle-in-owl": {"a.owl": CLEAN},
    "upper-case": {"": None, "A.TTL.BZ2": bz2.compress(CLEAN.encode("utf-8-sig"))},
    "path": {"Mes données/été #1 100%.ttl": CLEAN},
    "zip": {"a.zip": zipped("a.owl", CLEAN)},
    "folder": {"": None, "a.ttl": CLEAN, "README.md": "# Pets", "a.png": b"\x89PNG", "._a.ttl": b"\0\5"},
    "obo": {
        "": None,
        "a.obo": f"\ufeffformat-version: 1.2\r\n\r\n[Term]\r\nid: {EX}Cat\r\nis_a: {EX}Pet ! pet\r\n",
        "b.ttl": HEAD + FACT,
    },
}

VALUES = """:born rdfs:range xsd:date . :year rdfs:range xsd:gYear . :took rdfs:range xsd:duration .
:name rdfs:range rdf:langString . :mass rdfs:range :kg ; rdfs:domain :Heavy . :kg a rdfs:Datatype .
:seen a owl:FunctionalProperty ; rdfs:range xsd:dateTime .
:Heavy rdfs:subClassOf [ owl:unionOf (:B :C) ] . :B rdfs:subClassOf :D . :C rdfs:subClassOf :D .
:a :born "1999-12-31"^^xsd:date ; :year "0987"^^xsd:gYear ; :took "PT90M"^^xsd:duration ; :name "é"@fr ;
   :mass "05"^^:kg ; :seen "2020-01-01T00:00:00.000001Z"^^xsd:dateTime .
:b :born "2000-03-01"^^xsd:date ; :year "2001"^^xsd:gYear ; :took "P1DT1H"^^xsd:dayTimeDuration ;
   :name "e"@en ; :seen "2020-01-01T00:00:00.000002Z"^^xsd:dateTime ."""
AFTER_2000 = (
    "[ owl:onDatatype xsd:date ; owl:withRestrictions ([ xsd:minInclusive '2000-01-01'^^xsd:date ]) ]"
)
RULE = """:x a swrl:Variable . :n a swrl:Variable . [] a swrl:Imp ; swrl:body (
[ swrl:propertyPredicate :age ; a swrl:DatavaluedPropertyAtom ; swrl:argument1 :x ; swrl:argument2 :n ]
[ a swrl:BuiltinAtom ; swrl:builtin swrlb:greaterThan ; swrl:arguments (:n 17) ] ) ;
swrl:head ([ swrl:classPredicate :Adult ; swrl:argument1 :x ]) . :Adult rdfs:subClassOf :Voter .
:age rdfs:domain :A . :a :age 30 ."""

# Each case: its triples, and patterns with the values of ?x.
ANSWERED = {
    "undeclared": (
        ":p rdfs:subPropertyOf :q . :q a rdf:Property ; rdfs:domain :A ; rdfs:range :B . :B a rdfs:Class ;"
        "rdfs:subClassOf :C . :t rdfs:domain :T ; rdfs:range rdfs:Literal . :a :p :b . :b :t 'x' .",
        {"?x a :A": ["a"], "?x a :C, :T": ["b"], ":a :q ?x": ["b"]},
    ),
    "rdf-value": ("rdf:value rdfs:domain :A . :a rdf:value 3 .", {"?x a :A ; rdf:value 3": ["a"]}),
    "values": (
        VALUES,
        {
            "?x a :D": ["a"],
            ":a :mass|:year|:took ?x": ["05", "0987", "PT90M"],
            ":a :seen ?x": ["2020-01-01T00:00:00.000001Z"],
            "?x :seen ?v FILTER(?v > '2020-01-01T00:00:00.000001Z'^^xsd:dateTime)": ["b"],
            "?x :born ?v FILTER(?v < '2000-01-01'^^xsd:date)": ["a"],
            "?x :born ?v FILTER(?v + 'P2M'^^xsd:duration = '2000-02-29'^^xsd:date)": ["a"],
            ":a :born ?v . :b :born ?w BIND(?w - ?v AS ?x)": ["P61D"],
            "?x :year ?v FILTER(?v >= '1000'^^xsd:gYear && YEAR(?v) = 2001)": ["b"],
            "?x :took ?v FILTER(?v = 'PT1H30M'^^xsd:duration)": ["a"],
            "?x :took ?v FILTER(?v > 'P1D'^^xsd:duration && ?v < 'P1M'^^xsd:duration)": ["b"],
            "?x :name ?v FILTER(LANG(?v) = 'fr')": ["a"],
            "?x :mass ?v FILTER(?v = '05'^^:kg && xsd:integer(STR(?v)) = 5)": ["a"],
        },
    ),
    "punning": (
        ":Eagle a owl:Class, :Species ; rdfs:subClassOf :Bird . :Species rdfs:subClassOf :Taxon ."
        ":Bird a owl:AnnotationProperty . :a a :Eagle ; :Bird 'yes' .",
        {"?x a :Taxon": ["Eagle"], "?x a :Bird": ["a"], ":a :Bird ?x": ["yes"]},
    ),
    "has-value": (
        ":A owl:equivalentClass [ owl:onProperty :d ; owl:hasValue 1 ] . :a a :A .",
        {":a :d ?x": ["1"]},
    ),
    "same": (
        ":i0 a :A . " + " ".join(f":i{n} owl:sameAs :i{n + 1} ." for n in range(10_000)),
        {"{ SELECT (COUNT(*) AS ?x) { ?i a :A } }": ["10001"], "?x a :A FILTER(?x = :i10000)": ["i10000"]},
    ),
}

# Each case: its triples, words of its one warning, and whether `?x a :A`, which gives :a, is still exact.
WARNED = {
    "counted": (
        ":p a owl:TransitiveProperty ; rdfs:domain :A . :a :p :b ."
        ":B rdfs:subClassOf [ owl:onProperty :p ; owl:maxCardinality 1 ] .",
        "`B SubClassOf p max 1`",
        False,
    ),
    "irregular": (":p owl:propertyChainAxiom (:q :p :q) . :a a :A .", "`q o p o q SubPropertyOf p`", True),
    "built-in": (RULE, "`Rule: age(?x, ?n), swrlb:greaterThan(?n, 17) -> Adult(?x)`", True),
    "ill-typed": (":a a :A ; :age 'ten'^^xsd:integer .", '`a age "ten"^^xsd:integer`', True),
    "literal": (":p a owl:ObjectProperty ; rdfs:domain :A . :a :p :b . :b :p 1, 2 .", "for 1 more", False),
    "conjunct": (
        ":B rdfs:subClassOf [ owl:intersectionOf (:A [ owl:onProperty :p ; owl:minCardinality 'x' ]) ] ."
        ":a a :B .",
        '`B SubClassOf A and (p min "x")` is partly',
        False,
    ),
    "facet": (
        f":B rdfs:subClassOf [ owl:onProperty :d ; owl:someValuesFrom {AFTER_2000} ] ."
        ":d rdfs:domain :A . :a a :B .",
        '`B SubClassOf d some xsd:date[>= "2000-01-01"^^xsd:date]` is partly',
        False,
    ),
    "facet-as-condition": (
        f"[ owl:onProperty :d ; owl:someValuesFrom {AFTER_2000} ] rdfs:subClassOf :A ."
        ":a a :A . :b :d '1999-01-01'^^xsd:date .",
        "is partly",
        False,
    ),
    "custom": (
        ":d rdfs:range xsd:decimal ; rdfs:domain :A . :a :d '5'^^:kg .",
        "`d Range xsd:decimal`",
        False,
    ),
    "misspelt": (":B owl:subClassOf :A . :a a :A .", "is rdfs:subClassOf meant?", False),
    "misspelt-type": (":p a owl:TransitivProperty . :a a :A .", "is owl:TransitiveProperty meant?", False),
    "misspelt-range": (":d rdfs:range xsd:interger . :a a :A .", "is xsd:integer meant?", False),
    "invented-note": (":a a :A ; rdfs:description 'x' .", '`a rdfs:description "x"`', True),
    "same-as-literal": (":a a :A ; owl:sameAs 'b' .", '`a SameAs "b"`', False),
    "unused": ("[ owl:onProperty :p ; owl:someValuesFrom :B ] . :a a :A .", "`p some B`", True),
    "loose": (":p owl:maxCardinality 1 . :a a :A .", "no owl:onProperty", False),
    "full": (":isA rdfs:subPropertyOf rdf:type . :a a :A .", "no axiom about rdf:type", False),
    "annotation": (":p a owl:AnnotationProperty, owl:SymmetricProperty . :a a :A .", "`Symmetric: p`", False),
}


def write(folder, files):
    for name, content in files.items():
        if content is not None:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / next(iter(files))


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    root = tmp_path_factory.mktemp("files")
    cases = SAME_AS_CLEAN | {name: {"a.ttl": HEAD + case[0]} for name, case in (ANSWERED | WARNED).items()}
    flags = [f"--graph=urn:case:{name}={write(root / name, files)}" for name, files in cases.items()]
    with Server("--offline", *flags) as running:
        yield running


def answered(server, case, pattern):
    response = server.ask(f"{HEAD} SELECT ?x FROM <urn:case:{case}> {{ {pattern} }}")
    return [x.removeprefix(EX) for (x,) in rows_of(response)], response.headers["Scops-Answers"]


def warnings(server, case):
    return [one for one in server.http.get("/stats").json()["warnings"] if f"<urn:case:{case}>" in one]


@pytest.mark.parametrize("case", SAME_AS_CLEAN)
def test_the_result_is_that_of_the_clean_file(server, case):
    assert answered(server, case, "?x a :Pet") == (["zoé"], "exact")


@pytest.mark.parametrize("case", ANSWERED)
def test_it_loads_and_answers(server, case):
    for pattern, expected in ANSWERED[case][1].items():
        assert answered(server, case, pattern) == (expected, "exact"), pattern
    assert warnings(server, case) == []


@pytest.mark.parametrize("case", WARNED)
def test_the_least_is_left_out_and_a_warning_names_it(server, case):
    _, words, is_exact = WARNED[case]
    assert answered(server, case, "?x a :A") == (["a"], "exact" if is_exact else "incomplete")
    (warning,) = warnings(server, case)
    assert words in warning and "a.ttl" in warning and "_:" not in warning
    assert any(warning in server.log or time.sleep(0.05) for _ in range(1200)), "the log lacks it"


@pytest.mark.parametrize(
    "pattern", ["?x a :Adult", "?x a :Voter", ":a a ?x", "?x ?p :a", "?x rdfs:subClassOf :A"]
)
def test_whatever_a_lost_rule_can_reach_is_not_exact(server, pattern):
    assert answered(server, "built-in", pattern)[1] == "incomplete"


def test_strict_refuses_instead(tmp_path):
    rule, clean = write(tmp_path, {"rule.ttl": HEAD + RULE}), write(tmp_path, {"clean.ttl": CLEAN})
    refused = scops("query", "--strict", clean, f"--graph=urn:g={rule}", "-q", "ASK {}")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "--strict" in refused.stderr.splitlines()[-1] and "greaterThan" in refused.stderr.splitlines()[-1]
    assert scops("check", "--strict", clean).returncode == 0


def test_an_obo_macro_that_stays_an_annotation_counts_as_left_out(tmp_path):
    file = write(
        tmp_path, {"a.obo": "format-version: 1.2\ntreat-xrefs-as-equivalent: X\n\n[Term]\nid: A:1\n"}
    )
    assert "left out" in scops("check", file).stdout
    refused = scops("check", "--strict", file)
    assert refused.returncode == 2 and "treat-xrefs-as-equivalent" in refused.stderr


def test_an_import_is_fetched_once_and_a_missing_one_names_the_ways_out(tmp_path):
    def respond(exchange):
        is_wanted = "text/turtle" in exchange.headers["Accept"]
        exchange.reply(200 if is_wanted else 406, (HEAD + SCHEMA).encode(), {"Content-Type": "text/turtle"})

    text = f"{HEAD}SELECT ?x {{ ?x a :Pet FILTER(?x = :zoé) }}".replace("\n", "\r\n")
    query = write(tmp_path, {"ma requête.RQ": text.encode("utf-16")})
    with stand_in(respond) as remote:
        file = write(tmp_path, {"a.ttl": importing(f"{remote.url}/terms")})
        command = ("query", file, "-f", query, "--cache", tmp_path / "cache")
        missing = scops(*command, "--offline")
        assert missing.returncode == 2 and not remote.seen
        assert all(word in missing.stderr for word in (remote.url, "a.ttl", "--ignore-missing-imports"))
        assert ":zoé" in scops(*command).stdout and ":zoé" in scops(*command, "--offline").stdout
        assert len(remote.seen) == 1
