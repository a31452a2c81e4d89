"""Compares each builder, settling step, planner, join method and simplification with the oracle.

`python -m tests.generated.comparison FIRST LAST` runs a range of seeds and reports what decided them.
"""

import itertools
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack, nullcontext
from functools import partial
from pathlib import Path
from unittest.mock import patch

from app.regime import entailed
from app.regime.entailed import Regime
from app.sparql.source import TriplePattern
from planner.executor import execute
from planner.methods import Join
from planner.record import Record
from planner.registry import PLANNERS, planner_named
from planner.simplification import simplify
from reasoning import knowledge
from reasoning.atoms import FactAtom, Table, Variable
from reasoning.builders import Builder
from reasoning.datatypes.values import canonical, parse
from reasoning.errors import InconsistentError
from reasoning.loading import LoadOptions, load
from reasoning.owl.vocabulary import OWL, RDF, XSD
from reasoning.premodel import Predicate
from reasoning.session import Session
from reasoning.settling import neighbourhood, quotient
from tests.generated.ontologies import (
    BASE,
    CLASSES,
    DATA_PROPERTIES,
    INDIVIDUALS,
    PROPERTIES,
    VALUES,
    Generator,
    document,
    iri,
)
from tests.generated.oracle import Oracle, TooHard
from tests.reasoning.sessions import storing_no_closure

_RELATIONS = (*PROPERTIES, "owl:sameAs")
_ONE_ATOM = [
    *([(name, "?x")] for name in CLASSES),
    *([(name, "?x", "?y")] for name in _RELATIONS),
    *([(name, "?x", "?v")] for name in DATA_PROPERTIES),
]


def loaded(axioms):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "generated.ofn"
        path.write_text(document(axioms), encoding="utf-8")
        return load([path], LoadOptions(offline=True))


def random_query(rng):
    def argument():
        return rng.choice(("?x", "?x", "?y", "?y", "?z", rng.choice(INDIVIDUALS)))

    def atom():
        return rng.choice(
            [
                *[(rng.choice(CLASSES), argument())] * 3,
                *[(rng.choice(_RELATIONS), argument(), argument())] * 3,
                (rng.choice(DATA_PROPERTIES), argument(), rng.choice(("?v", "?v", rng.choice(VALUES)))),
            ]
        )

    return [atom() for _ in range(rng.randint(2, 4))]


def crowded_query(rng):
    """Several atoms about two variables, so that one often implies another."""
    ends = rng.choices([("?x", "?y"), ("?y", "?x")], k=rng.randint(0, 2))
    members = rng.choices(("?x", "?x", "?y"), k=rng.randint(2 - len(ends), 2))
    return [
        *((rng.choice(PROPERTIES), *pair) for pair in ends),
        *((rng.choice(CLASSES), one) for one in members),
    ]


def check(axioms, queries, tally, crowded=(), turn=0):
    """`turn` shifts which planner and join method go together, and with which step."""
    oracle, dataset = Oracle(axioms), loaded(axioms)
    consistent = oracle.consistent()
    tally["consistent" if consistent else "inconsistent"] += 1
    steps = list(dict.fromkeys(knowledge.STEPS))
    planners = itertools.islice(itertools.cycle(PLANNERS), turn % len(PLANNERS), None)
    # A fresh session for each planner, so that each settles its own batches, with another step going first.
    for builder, (name, first) in itertools.product(
        (Builder.AUTO, Builder.TABLEAU), zip(planners, steps, strict=False)
    ):
        try:
            with storing_no_closure() if (turn + steps.index(first)) % 2 else nullcontext():
                session = Session(dataset.terms, dataset.default, builder)
        except InconsistentError:
            session = None
        assert (session is not None) == consistent, f"{builder}: the oracle says consistent={consistent}"
        if session is None:
            continue
        assert session.complete, session.omissions
        if builder is Builder.AUTO and first is steps[0]:
            tally["auto used " + session.summary()["builder"]] += 1
            tally["with possible facts"] += any(len(one.possible) for one in session.premodel.facts.values())
        tally["sessions with an unstored closure"] += bool(session.unstored)
        with ExitStack() as stack:
            stack.enter_context(patch.object(knowledge, "STEPS", (first, *knowledge.STEPS[1:])))
            stack.enter_context(patch.object(quotient, "WORTHWHILE", 1))  # no step is worth it at this size
            stack.enter_context(patch.object(neighbourhood, "WORTHWHILE", 1))
            graph = Regime(session).graph(planner_named(name), Record())
            answers = [(query, _answers(graph, dataset.terms, query)) for query in [*queries, *_ONE_ATOM]]
            for query, got in reversed(answers):
                if query in _ONE_ATOM:
                    oracle.try_together(_others(query[0], got))
                wanted = _entailed(
                    oracle, query, {value for row in got for _, value in row if value[0] == '"'}
                )
                where = f"{builder}, {name}, {first.__name__} first, {query}"
                assert got == wanted, f"{where}: missing {wanted - got}, extra {got - wanted}"
        tally.update({f"facts decided by {step}": facts for step, facts in session.knowledge.decided.items()})
        if first is steps[0] and (builder is Builder.AUTO) == bool(turn % 3):
            _check_ways_to_run(session, oracle, [*queries, *_simplifiable(session, crowded)], turn, tally)


def _simplifiable(session, queries):
    """For each mix of axioms that simplification uses on them, one query, with answers if it can."""

    def atom(name, *variables):
        (term,) = session.terms.intern([iri(name)])
        return FactAtom(Predicate(term, len(variables)), tuple(map(Variable, variables)))

    atoms, found = {one: atom(*one) for one in {one for query in queries for one in query}}, {}
    for query in queries:
        pattern = [atoms[one] for one in query]
        if kinds := frozenset(rewrite.by for rewrite in simplify(pattern, session)):
            has_facts = all(len(session.premodel.bounds(one.predicate).known) for one in pattern)
            if has_facts or kinds not in found:
                found[kinds] = query
    return list(found.values())


def _check_ways_to_run(session, oracle, queries, turn, tally):
    """Each query under each planner. The join methods, and simplification on or off, take turns."""
    ways = list(itertools.product([None, *Join], (True, False)))
    regime, ways = Regime(session), itertools.islice(itertools.cycle(ways), turn % len(ways), None)
    for query, name in itertools.product(queries, PLANNERS):
        (join, simplifying), record = next(ways), Record()
        with patch.object(entailed, "execute", partial(execute, join=join, simplifying=simplifying)):
            got = _answers(regime.graph(planner_named(name), record), session.terms, query)
        wanted = _entailed(oracle, query, {value for row in got for _, value in row if value[0] == '"'})
        where = f"{name}, {join}, {simplifying=}, {query}"
        assert got == wanted, f"{where}: missing {wanted - got}, extra {got - wanted}"
        for pattern in record.patterns if got else ():
            tally.update(f"steps by {step.join}" for step in pattern.steps[1:])
            tally.update(f"atoms simplified by {rewrite.by}" for rewrite in pattern.rewrites)


def check_seed(seed, tally):
    generator = Generator.seeded(seed)
    axioms = generator.ontology()
    try:
        queries = [random_query(generator.rng) for _ in range(3)]
        check(axioms, queries, tally, [crowded_query(generator.rng) for _ in range(200)], seed)
    except TooHard:
        tally["too hard for the oracle"] += 1
    except AssertionError as error:
        raise AssertionError(f"seed {seed}: {error}\n{document(axioms)}") from None


def _term(argument):
    if argument.startswith("?"):
        return Variable(argument)
    if argument.startswith('"'):
        lexical, datatype = argument.split("^^xsd:")
        return lexical if datatype == "string" else f"{lexical}^^<{XSD.base}{datatype}>"
    return OWL.sameAs if argument == "owl:sameAs" else iri(argument)


def _short(text):
    if text.startswith("<"):
        return ":" + text[1:-1].removeprefix(BASE)
    text = canonical(parse(text))
    return text.replace(f"<{XSD.base}", "xsd:")[:-1] if text.endswith(">") else f"{text}^^xsd:string"


def _answers(graph, terms, query):
    patterns = [
        TriplePattern(_term(first), _term(name), _term(*second))
        if second
        else TriplePattern(_term(first), RDF.type, iri(name))
        for name, first, *second in query
    ]
    table = graph.match(patterns, Table({}, 1), terms.text_of)
    rows = [
        frozenset((variable.name, terms.text_of(column[row])) for variable, column in table.columns.items())
        for row in range(table.rows)
    ]
    assert len(set(rows)) == len(rows), f"{query} repeats a row"
    return {frozenset((name, _short(text)) for name, text in row) for row in rows}


def _others(atom, answers):
    name, *variables = atom
    domains = [VALUES if variable == "?v" else INDIVIDUALS for variable in variables]
    rows = itertools.product(*domains)
    return [(name, *row) for row in rows if frozenset(zip(variables, row, strict=True)) not in answers]


def _entailed(oracle, query, more_values):
    rows = [{}]
    for name, *arguments in query:
        for argument in arguments:
            if argument.startswith("?") and rows and argument not in rows[0]:
                domain = {*VALUES, *more_values} if argument == "?v" else INDIVIDUALS
                rows = [row | {argument: term} for row in rows for term in domain]
        holds = oracle.is_instance if len(arguments) == 1 else oracle.is_related
        rows = [row for row in rows if holds(name, *(row.get(argument, argument) for argument in arguments))]
    return {frozenset(row.items()) for row in rows}


def report(tally):
    return "\n".join(f"{count:8}  {what}" for what, count in sorted(tally.items()))


if __name__ == "__main__":
    counts = Counter()
    for number in range(int(sys.argv[1]), int(sys.argv[2])):
        check_seed(number, counts)
    print(report(counts))
