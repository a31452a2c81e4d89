"""Compares schema patterns and class expressions with the oracle, which tries every name in every place.

`python -m tests.generated.schema_comparison FIRST LAST` runs a range of seeds.
"""

import itertools
import sys
from collections import Counter
from contextlib import ExitStack
from unittest.mock import patch

from planner.registry import PLANNERS, planner_named
from reasoning.builders import Builder
from reasoning.schema import prover, surroundings, taxonomy, trials, walk
from tests.app.regime.answering import Request, regime_of
from tests.generated.comparison import loaded, report
from tests.generated.ontologies import BASE, VALUES, Generator, document, inverse
from tests.generated.oracle import Oracle, TooHard, negation
from tests.generated.patterns import DOMAINS, filled, pattern_of, random_axiom, variables_of

_PATTERNS = 6
_MARKED = ":Marked"
_X, _Y, _Z = "_:x", "_:y", "_:z"  # anonymous, so that no key applies to them
_SOME_VALUES = (
    *VALUES,
    *(f'"{number}"^^xsd:integer' for number in (-7, 9)),
    *('"1.5"^^xsd:decimal', '"y"^^xsd:string', '"false"^^xsd:boolean', '"1.0"^^xsd:float'),
)
"""At least one from each set of values that the generated ranges can tell apart."""
_AS_IF_LARGE = (
    (surroundings, "FEW_INDIVIDUALS", 0),
    (surroundings, "WORTHWHILE", 1),
    (prover, "WORTH_A_SKETCH", 1),
    (walk, "WORTH_A_ROUND", 1),
    (walk, "WORTH_BOUNDING", 0),
    (trials, "WORTH_CLASSIFYING", 2),
    (taxonomy, "FEW_CLASSES", 1),
)


def entails(oracle, axiom):
    classes = DOMAINS["?C"]

    def below(sub, sup):
        return entails(oracle, ("SubClassOf", sub, sup))

    def strictly_below(sub, sup):
        return below(sub, sup) and not below(sup, sub)

    match axiom:
        case ("DirectSubClassOf", sub, sup):
            between = (strictly_below(sub, one) and strictly_below(one, sup) for one in classes)
            return strictly_below(sub, sup) and not below(sub, "owl:Nothing") and not any(between)
        case ("DirectType", name, individual):
            types = [one for one in classes if oracle.is_instance(one, individual)]
            return name in types and not any(strictly_below(one, name) for one in types)
    return not any(oracle.consistent(*facts) for facts in _counter_examples(axiom))


def _counter_examples(axiom):
    def member(expression, node=_X):
        return ("ClassAssertion", expression, node)

    def edge(role, source, target):
        if isinstance(role, tuple):
            return edge(role[1], target, source)
        return ("ObjectPropertyAssertion", role, source, target)

    def no_edge(role, source, target):
        return member(("ObjectAllValuesFrom", role, negation(_MARKED)), source), member(_MARKED, target)

    match axiom:
        case ("ClassAssertion", expression, individual):
            yield [member(negation(expression), individual)]
        case ("SubClassOf", sub, sup):
            yield [member(sub), member(negation(sup))]
        case ("EquivalentClasses", first, second):
            yield from (
                [member(one), member(negation(other))] for one, other in ((first, second), (second, first))
            )
        case ("DisjointClasses", first, second):
            yield [member(first), member(second)]
        case ("SubObjectPropertyOf", ("ObjectPropertyChain", first, second), sup):
            yield [edge(first, _X, _Y), edge(second, _Y, _Z), *no_edge(sup, _X, _Z)]
        case ("SubObjectPropertyOf", sub, sup):
            yield [edge(sub, _X, _Y), *no_edge(sup, _X, _Y)]
        case ("EquivalentObjectProperties", first, second):
            yield from _counter_examples(("SubObjectPropertyOf", first, second))
            yield from _counter_examples(("SubObjectPropertyOf", second, first))
        case ("InverseObjectProperties", first, second):
            yield from _counter_examples(("EquivalentObjectProperties", first, inverse(second)))
        case ("DisjointObjectProperties", first, second):
            yield [edge(first, _X, _Y), edge(second, _X, _Y)]
        case ("ObjectPropertyDomain" | "ObjectPropertyRange" as kind, role, expression):
            yield [edge(role, _X, _Y), member(negation(expression), _X if "Domain" in kind else _Y)]
        case ("FunctionalObjectProperty", role):
            yield [edge(role, _X, _Y), edge(role, _X, _Z), member(_MARKED, _Y), member(negation(_MARKED), _Z)]
        case ("InverseFunctionalObjectProperty", role):
            yield from _counter_examples(("FunctionalObjectProperty", inverse(role)))
        case ("ReflexiveObjectProperty", role):
            yield no_edge(role, _X, _X)
        case ("IrreflexiveObjectProperty", role):
            yield [edge(role, _X, _X)]
        case ("SymmetricObjectProperty", role):
            yield [edge(role, _X, _Y), *no_edge(role, _Y, _X)]
        case ("AsymmetricObjectProperty", role):
            yield [edge(role, _X, _Y), edge(role, _Y, _X)]
        case ("TransitiveObjectProperty", role):
            yield [edge(role, _X, _Y), edge(role, _Y, _Z), *no_edge(role, _X, _Z)]
        case ("DifferentIndividuals", first, second):
            yield [member(("ObjectOneOf", first), second)]
        case ("NegativeObjectPropertyAssertion", name, subject, target):
            yield [edge(name, subject, target)]
        case ("SubDataPropertyOf" | "DisjointDataProperties" as kind, first, second):
            for value in _SOME_VALUES:
                other = ("DataHasValue", second, value)
                yield [
                    member(("DataHasValue", first, value)),
                    member(negation(other) if "Sub" in kind else other),
                ]
        case ("DataPropertyDomain", name, expression):
            yield [member(("DataSomeValuesFrom", name, "rdfs:Literal")), member(negation(expression))]
        case ("DataPropertyRange", name, values):
            yield [member(negation(("DataAllValuesFrom", name, values)))]
        case ("FunctionalDataProperty", name):
            yield [member(("DataMinCardinality", 2, name, "rdfs:Literal"))]
        case _:
            raise ValueError(axiom)


def _expected(oracle, axiom):
    variables = variables_of(axiom)
    rows = itertools.product(*(DOMAINS[variable[:2]] for variable in variables))
    return Counter(
        " ".join(row)
        for row in rows
        if entails(oracle, filled(axiom, dict(zip(variables, row, strict=True))))
    )


def _answers(request, axiom):
    query = f"PREFIX : <{BASE}> SELECT {' '.join(variables_of(axiom)) or '*'} {{ {pattern_of(axiom)} }}"
    spelled = (" ".join(row).replace(f"<{BASE}", ":") for row in request.run(query).texts())
    return Counter(row.replace("<http://www.w3.org/2002/07/owl#", "owl:").replace(">", "") for row in spelled)


def check(axioms, patterns, tally, turn=0):
    oracle = Oracle(axioms)
    if not oracle.consistent():
        tally["inconsistent"] += 1
        return
    dataset, expected = loaded(axioms), [_expected(oracle, pattern) for pattern in patterns]
    tally.update(f"patterns with {'some' if rows else 'no'} answers" for rows in expected)
    planner = planner_named(list(PLANNERS)[turn % len(PLANNERS)])
    for large in (False, True):
        with ExitStack() as stack:
            for module, name, value in _AS_IF_LARGE if large else ():
                stack.enter_context(patch.object(module, name, value))
            regime = regime_of(dataset, Builder.TABLEAU if (turn + large) % 4 == 0 else Builder.AUTO)
            for pattern, wanted in zip(patterns, expected, strict=True):
                where = f"{large=}, {pattern_of(pattern)}"
                got = _answers(Request(regime, planner=planner), pattern)
                assert got == wanted, f"{where}: missing {wanted - got}, extra {got - wanted}"
                if not pattern[0].startswith("Direct"):
                    request = Request(regime, known_only=True)
                    known = _answers(request, pattern)
                    assert known <= wanted, f"{where}, known only: extra {known - wanted}"
                    assert known == wanted or request.record.possible_dropped, f"{where}: dropped unannounced"
                    assert not request.record.effort.tableau_runs, f"{where}: known only, but HermiT ran"


def check_seed(seed, tally):
    generator = Generator.seeded(seed)
    axioms = generator.ontology()
    try:
        check(axioms, [random_axiom(generator) for _ in range(_PATTERNS)], tally, seed)
    except TooHard:
        tally["too hard for the oracle"] += 1
    except AssertionError as error:
        raise AssertionError(f"seed {seed}: {error}\n{document(axioms)}") from None


if __name__ == "__main__":
    counts = Counter()
    for number in range(int(sys.argv[1]), int(sys.argv[2])):
        check_seed(number, counts)
    print(report(counts))
