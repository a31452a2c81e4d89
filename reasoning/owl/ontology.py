"""Splits a graph into axioms, which are few, and plain assertions, which stay in columns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reasoning.dataset import Triples
from reasoning.datatypes.literals import Literals
from reasoning.owl.axiom_reader import AxiomReader
from reasoning.owl.axioms import Axiom, Statement
from reasoning.owl.custom_datatypes import unchecked_ranges
from reasoning.owl.expression_reader import BUILT_IN_PROPERTIES
from reasoning.owl.omissions import WHOLLY, Omission
from reasoning.owl.schema_graph import SchemaGraph
from reasoning.owl.signature import PropertyKind, Signature, mentioned_properties, read_signature
from reasoning.owl.strays import is_ordinary, strays
from reasoning.owl.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, RDFS, SWRL, is_reserved
from reasoning.premodel import Predicate
from reasoning.relation import NO_IDS, Relation, distinct, pack, run_starts, unpack
from reasoning.terms import Ids, Kind, Terms

_NOT_INDIVIDUALS = (
    OWL.all(
        "Ontology Class Restriction Axiom Annotation AllDifferent AllDisjointClasses AllDisjointProperties"
    )
    | OWL.all("NegativePropertyAssertion DeprecatedClass")
    | {RDFS.Class, RDFS.Datatype, SWRL.Imp, SWRL.Variable}
)
_MISFITS = {
    PropertyKind.OBJECT: "{} is an object property, and the value is a literal",
    PropertyKind.DATA: "{} is a data property, and the value is no literal",
}


@dataclass(frozen=True, eq=False)
class Ontology:
    axioms: tuple[Axiom, ...]
    assertions: Mapping[Predicate, Relation]
    """Literals are given by the representative of their value."""
    same: Ids
    """The asserted `owl:sameAs` pairs, packed."""
    different: Ids
    individuals: Relation
    classes: frozenset[int]
    signature: Signature
    schema: SchemaGraph
    literals: Literals
    unreasoned: Mapping[int, Relation]
    """By property: triples that stay visible, though they are no assertions."""
    omissions: tuple[Omission, ...]
    statements: tuple[Statement, ...]
    """The axioms again, by the triple that states them."""


def read_ontology(terms: Terms, triples: Triples) -> Ontology:
    tables = dict(_by_first(triples.predicates.astype(np.int64), _pairs(triples)))
    names = {predicate: terms.text_of(predicate) for predicate in tables}
    reserved = {
        names[predicate]: tables.pop(predicate) for predicate in names if _is_syntax(names[predicate])
    }
    ordinary = {name: reserved.pop(names[name]) for name in names if is_ordinary(names[name])}
    same, different = reserved.pop(OWL.sameAs, NO_IDS), reserved.pop(OWL.differentFrom, NO_IDS)
    members, declared, reserved[RDF.type] = _split_types(terms, reserved.get(RDF.type, NO_IDS))
    schema = _schema_graph(terms, reserved)
    if ordinary:
        tables |= {
            name: ordinary[name] for name in sorted(ordinary.keys() & set(mentioned_properties(schema)))
        }

    literal = terms.kinds == Kind.LITERAL
    valued = {predicate: literal[unpack(keys)[1]] for predicate, keys in tables.items()}
    by_values = {p: PropertyKind.DATA if valued[p].mean() > 0.5 else PropertyKind.OBJECT for p in tables}
    signature = read_signature(schema, by_values)
    reader = AxiomReader(schema, signature)
    reader.read()
    classes = {
        *members,
        *reader.expressions.classes,
        *schema.typed(OWL.Class, RDFS.Class, OWL.DeprecatedClass),
    }
    classes = {node for node in classes if terms.kinds[node] == Kind.IRI}
    classes -= {terms.id_of(OWL.Thing), terms.id_of(OWL.Nothing)}

    is_individual = np.zeros(len(terms), dtype=bool)
    for ids in (*members.values(), declared, np.fromiter(reader.expressions.individuals, np.int64)):
        is_individual[ids] = True
    omissions = [*reader.omissions, *strays(schema, {one.triple for one in reader.omissions})]
    for text, keys in ((OWL.sameAs, same), (OWL.differentFrom, different)):
        if len(keys := keys[literal[unpack(keys)[1]]]):
            omissions.append(_omitted(keys, text, "a literal stands where an individual must", None))
    same, different = (keys[~literal[unpack(keys)[1]]] for keys in (same, different))
    is_individual[np.concatenate((*unpack(same), *unpack(different)))] = True
    is_schema = np.zeros(len(terms), dtype=bool)
    is_schema[[*classes, *signature.described, *structural_nodes(schema)]] = True
    is_schema &= ~is_individual

    literals = Literals(terms, Relation.of_all(unpack(tables[p][valued[p]])[1] for p in tables).keys)
    unchecked = {one.triple: one for one in unchecked_ranges(reader.statements, tables, literals)}
    statements = tuple(one for one in reader.statements if one.triple not in unchecked)
    axioms = tuple(dict.fromkeys(axiom for one in statements for axiom in one.axioms))
    omissions += unchecked.values()
    assertions = {Predicate(name, 1): Relation(ids) for name, ids in members.items()}
    unreasoned = {}
    for predicate, keys in tables.items():
        kind = signature.properties[predicate]
        if kind is PropertyKind.ANNOTATION:
            continue
        subjects, objects = unpack(keys)
        fits = (
            valued[predicate] & ~literals.ill_typed.contains(objects)
            if kind is PropertyKind.DATA
            else ~valued[predicate]
        )
        if not fits.all():
            ill_typed = literals.ill_typed.contains(objects) & (kind is PropertyKind.DATA)
            causes = {"its value is not a well-typed literal": ill_typed}
            if predicate in signature.described:
                causes[_MISFITS[kind].format(names[predicate])] = ~fits & ~ill_typed
            fed = frozenset([Predicate(predicate, 2)])
            omissions += (
                _omitted(keys[rows], names[predicate], cause, fed)
                for cause, rows in causes.items()
                if rows.any()
            )
        if predicate not in signature.described:
            fits &= ~is_schema[subjects]  # an undeclared property of a class or an ontology annotates it
        if not fits.all():
            unreasoned[predicate] = Relation(keys[~fits])
            keys, subjects, objects = keys[fits], subjects[fits], objects[fits]
        is_individual[subjects] = True
        if kind is PropertyKind.OBJECT:
            is_individual[objects] = True
        elif len(literals.aliases):
            keys = distinct(pack(subjects, literals.aliases.representatives(objects)))
        assertions[Predicate(BUILT_IN_PROPERTIES.get(names[predicate], predicate), 2)] = Relation(keys)
    individuals = Relation(np.flatnonzero(is_individual))
    return Ontology(
        axioms, assertions, same, different, individuals, frozenset(classes), signature, schema, literals,
        unreasoned, tuple(omissions), statements,
    )  # fmt: skip


def structural_nodes(schema: SchemaGraph) -> Iterator[int]:
    """Ontologies, expressions, axioms and the like: what is no individual unless it is used as one."""
    return schema.typed(*_NOT_INDIVIDUALS)


def _is_syntax(predicate: str) -> bool:
    return is_reserved(predicate) and predicate not in BUILT_IN_PROPERTIES


def _pairs(triples: Triples) -> Ids:
    return pack(triples.subjects.astype(np.int64), triples.objects.astype(np.int64))


def _by_first(firsts: Ids, values: Ids) -> Iterator[tuple[int, Ids]]:
    """The values that go with each run of `firsts`."""
    starts = np.flatnonzero(run_starts(firsts))
    yield from zip(firsts[starts].tolist(), np.split(values, starts[1:]), strict=False)


def _split_types(terms: Terms, keys: Ids) -> tuple[dict[int, Ids], Ids, Ids]:
    """The members of named classes, the declared individuals, and the remaining `rdf:type` pairs."""
    members, declared, rest = {}, [NO_IDS], [NO_IDS]
    for target, subjects in _by_first(*unpack(Relation(keys).inverse.keys)):
        text = terms.text_of(target)
        if text in (OWL.Thing, OWL.NamedIndividual):
            declared.append(subjects)
        elif terms.kinds[target] == Kind.IRI and not is_reserved(text):
            members[target] = subjects
        else:
            rest.append(pack(subjects, np.full(len(subjects), target)))
    return members, np.concatenate(declared), np.concatenate(rest)


def _schema_graph(terms: Terms, reserved: Mapping[str, Ids]) -> SchemaGraph:
    columns = {name: unpack(keys) for name, keys in reserved.items() if name not in ANNOTATION_PROPERTIES}
    nodes = Relation.of_all(ids for pair in columns.values() for ids in pair).keys
    texts = dict(zip(nodes.tolist(), terms.texts.gather(nodes).to_list(), strict=True))
    triples = (
        (subject, name, target)
        for name, (subjects, targets) in columns.items()
        for subject, target in zip(subjects.tolist(), targets.tolist(), strict=True)
    )
    return SchemaGraph(triples, lambda node: texts.get(node) or terms.text_of(node))


def _omitted(keys: Ids, predicate: str, cause: str, feeds: frozenset[Predicate] | None) -> Omission:
    subject, target = (int(ids[0]) for ids in unpack(keys))
    outcome = WHOLLY if feeds is None else f"stays visible, but {WHOLLY}"
    return Omission(
        (subject, predicate, target), outcome, cause, feeds, len(keys) - 1, is_matched=bool(feeds)
    )
