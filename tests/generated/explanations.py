"""Checks explanations with the oracle on one generated ontology.

Each axiom has a file of its own, so an explanation's files say which axioms it has.
`python -m tests.generated.explanations FIRST LAST` runs a range of seeds.
"""

import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from app.engine import Engine, Options
from app.settings import Settings
from app.sparql import parse_query
from app.why.reasons import why
from reasoning.errors import InconsistentError
from tests.generated.ontologies import BASE, CLASSES, PROPERTIES, Generator, document
from tests.generated.oracle import Oracle, TooHard, negation

_PROLOGUE = f"""PREFIX : <{BASE}> PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> """


def _short(term):
    return term.replace(f"<{BASE}", ":").removesuffix(">") if term.startswith("<") else _value(term)


def _value(term):
    typed = term if term.endswith(">") else f"{term}^^xsd:string"
    return typed.replace("<http://www.w3.org/2001/XMLSchema#", "xsd:").removesuffix(">")


def _included(sub, sup):
    return lambda oracle: (
        not oracle.consistent(("ClassAssertion", ("ObjectIntersectionOf", sub, negation(sup)), ":someone"))
    )


def _questions(engine):
    """Each entailed pattern, with how the oracle tests it."""

    def rows(pattern):
        found = engine.answer(parse_query(f"{_PROLOGUE} SELECT ?x ?y {{ {pattern} }}", None)).result.texts()
        return sorted(tuple(term and _short(term) for term in row) for row in found)

    for name in CLASSES:
        for x, _ in rows(f"?x a {name}"):
            yield f"{x} a {name}", lambda oracle, name=name, x=x: oracle.is_instance(name, x)
        for x, _ in rows(f"?x a [ owl:onProperty :p ; owl:someValuesFrom {name} ]"):
            some = ("ObjectSomeValuesFrom", ":p", name)
            pattern = f"{x} a [ owl:onProperty :p ; owl:someValuesFrom {name} ]"
            yield pattern, lambda oracle, some=some, x=x: oracle.is_instance(some, x)
    for name in (*PROPERTIES, ":d", "owl:sameAs"):
        for x, y in rows(f"?x {name} ?y FILTER(?x != ?y || {name} != owl:sameAs)"):
            if not y.startswith('"') or y.endswith(("xsd:integer", "xsd:boolean")):
                pattern = (
                    f"{x} {name} {y.replace('xsd:', '<http://www.w3.org/2001/XMLSchema#')}{'>' * ('^' in y)}"
                )
                yield pattern, lambda oracle, fact=(name, x, y): oracle.is_related(*fact)
    for x, y in rows("?x rdfs:subClassOf ?y FILTER(?x != ?y)"):
        if x in CLASSES and y in CLASSES:
            yield f"{x} rdfs:subClassOf {y}", _included(x, y)


def _require_minimal(axioms, citations, holds, about):
    chosen = [axioms[int(Path(one.file).stem)] for one in citations if not one.text.startswith("Individual:")]
    assert holds(Oracle(chosen)), (about, "too few", chosen)
    for spare in chosen:
        assert not holds(Oracle([one for one in chosen if one != spare])), (about, "spare", spare, chosen)
    return len(chosen)


def check(seed, most=4):
    """The size of each explanation that was checked, by its kind."""
    axioms, rng = Generator.seeded(seed).ontology(), random.Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        for number, axiom in enumerate(axioms):
            Path(folder, f"{number}.ofn").write_text(document([axiom]), encoding="utf-8")
        engine = Engine([Path(folder)], Settings(offline=True, no_cache=True))
    try:
        engine.prepare()
    except InconsistentError as error:
        return [("clash", _require_minimal(axioms, error.axioms, lambda one: not one.consistent(), seed))]
    if not engine.bases.default.built.session.complete:
        return []
    found = list(_questions(engine))
    asked = [[one] for one in rng.sample(found, min(most, len(found)))]
    sizes = []
    for together in [*asked, *([rng.sample(found, 3)] if len(found) > 2 else [])]:
        text = " . ".join(pattern for pattern, _ in together)
        reasons = why(engine, parse_query(f"{_PROLOGUE} ASK {{ {text} }}", None), {}, Options())
        assert reasons.entailed, (seed, text)

        def holds(oracle, together=together):
            return all(test(oracle) for _, test in together)

        kind = "fact" if len(together) == 1 else "row"
        sizes.append((kind, _require_minimal(axioms, reasons.axioms, holds, (seed, text))))
    return sizes


if __name__ == "__main__":
    counts = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        try:
            counts.update(f"{kind} of {'3 or more' if size > 2 else 'few'}" for kind, size in check(seed, 8))
        except TooHard:
            counts["too hard for the oracle"] += 1
        except AssertionError as error:
            print(error, flush=True)
        if seed % 20 == 19:
            print(seed, dict(counts), flush=True)
