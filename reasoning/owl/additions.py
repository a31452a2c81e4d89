"""Adds triples to an ontology without reading it again, where they are plain assertions.

Anything that could change how older triples are read is refused here, and the caller then reads the whole
graph: schema, a change in what a name is, and a second spelling of a value.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from reasoning.dataset import Triples
from reasoning.owl.custom_datatypes import unchecked_ranges
from reasoning.owl.ontology import Ontology, structural_nodes
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, is_reserved
from reasoning.premodel import Predicate
from reasoning.relation import EMPTY, NO_IDS, Relation, distinct, pack, unpack
from reasoning.terms import Ids, Kind, Terms


@dataclass(frozen=True, eq=False)
class Additions:
    ontology: Ontology
    """With the additions."""
    facts: Mapping[Predicate, Relation]
    individuals: Relation
    values: Relation
    same: Ids
    different: Ids


def read_additions(terms: Terms, ontology: Ontology, added: Triples) -> Additions | None:
    facts: dict[Predicate, Relation] = {}
    kinds = dict(ontology.signature.properties)
    identities = {OWL.sameAs: NO_IDS, OWL.differentFrom: NO_IDS}
    named, values = [NO_IDS], [NO_IDS]
    for predicate in np.unique(added.predicates).tolist():
        subjects, objects = (
            ids[added.predicates == predicate].astype(np.int64) for ids in (added.subjects, added.objects)
        )
        text, is_value = terms.text_of(predicate), terms.kinds[objects] == Kind.LITERAL
        if text in ANNOTATION_PROPERTIES or kinds.get(predicate) is PropertyKind.ANNOTATION:
            continue
        kind = PropertyKind.DATA if is_value.all() else PropertyKind.OBJECT
        if is_value.any() != is_value.all() or predicate in ontology.unreasoned:
            return None
        named.append(subjects)
        if text == RDF.type:
            for name in distinct(objects).tolist():
                if terms.text_of(name) not in (OWL.Thing, OWL.NamedIndividual):
                    if terms.kinds[name] != Kind.IRI or is_reserved(terms.text_of(name)):
                        return None
                    facts[Predicate(name, 1)] = Relation(subjects[objects == name])
            continue
        (values if kind is PropertyKind.DATA else named).append(objects)
        if text in identities and kind is PropertyKind.OBJECT:
            identities[text] = pack(subjects, objects)
        elif not is_reserved(text) and kinds.setdefault(predicate, kind) is kind:
            facts[Predicate(predicate, 2)] = Relation(pack(subjects, objects))
        else:
            return None

    individuals, added_values = Relation.of_all(named), Relation.of_all(values)
    literals = ontology.literals.with_more(added_values)
    everyone = ontology.individuals | individuals
    new_classes = {name for name, arity in facts if arity == 1} - ontology.classes
    schema = {*ontology.classes, *ontology.signature.described, *structural_nodes(ontology.schema)}
    punned = everyone.contains(np.fromiter(new_classes, np.int64)).any() or schema.intersection(
        individuals.keys.tolist()
    )
    if literals is None or punned:
        return None
    tables = {about.term: pairs.keys for about, pairs in facts.items() if about.arity == 2}
    if len(added_values) and any(unchecked_ranges(ontology.statements, tables, literals)):
        return None
    if len(literals.aliases):
        for about in [
            about for about in facts if kinds.get(about.term) is PropertyKind.DATA and about.arity == 2
        ]:
            subjects, objects = unpack(facts[about].keys)
            facts[about] = Relation.of(pack(subjects, literals.aliases.representatives(objects)))
    grown = replace(
        ontology,
        assertions={
            **ontology.assertions,
            **{one: ontology.assertions.get(one, EMPTY) | facts[one] for one in facts},
        },
        same=np.concatenate((ontology.same, identities[OWL.sameAs])),
        different=np.concatenate((ontology.different, identities[OWL.differentFrom])),
        individuals=everyone,
        classes=ontology.classes | new_classes,
        signature=replace(ontology.signature, properties=kinds),
        literals=literals,
    )
    return Additions(grown, facts, individuals, added_values, *identities.values())
