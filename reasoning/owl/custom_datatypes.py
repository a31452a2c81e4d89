"""Ranges that cannot be checked, because nothing is known of the values of a datatype that the data invents.

The reasoner gives such a datatype values of its own. If it held those against a range, `"5"^^:kilograms`
would contradict `xsd:decimal`, which its author may well have meant to be no contradiction at all.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from reasoning.datatypes.literals import Literals
from reasoning.datatypes.ranges import leaves
from reasoning.owl.axioms import DataPropertyRange, EquivalentProperties, Statement, SubPropertyOf
from reasoning.owl.expressions import Datatype
from reasoning.owl.omissions import WHOLLY, Omission
from reasoning.owl.vocabulary import OWL, RDF, XSD, is_reserved
from reasoning.relation import NO_IDS, Relation, unpack
from reasoning.terms import Ids

_BUILT_IN = [f"^^<{namespace}" for namespace in (XSD.base, RDF.base, OWL.base)]


def unchecked_ranges(
    statements: Sequence[Statement], tables: Mapping[int, Ids], literals: Literals
) -> Iterator[Omission]:
    """`tables` has the packed pairs of each property."""
    ranges = [
        (one.triple, axiom)
        for one in statements
        for axiom in one.axioms
        if isinstance(axiom, DataPropertyRange)
    ]
    if not ranges:
        return
    values = literals.asserted - literals.ill_typed
    texts = literals.terms.texts.gather(values.keys)
    custom = Relation(values.keys[(texts.str.ends_with(">") & ~texts.str.contains_any(_BUILT_IN)).to_numpy()])
    below = _below(statements)
    for triple, axiom in ranges:
        names = (leaf.name for leaf in leaves(axiom.range) if isinstance(leaf, Datatype))
        if len(doubtful := custom if all(map(is_reserved, names)) else values):
            properties = [axiom.property]
            for name in properties:
                properties += (sub for sub in below[name] if sub not in properties)
            held = (
                Relation.of_all(unpack(tables.get(name, NO_IDS))[1] for name in properties) & doubtful
            ).keys
            if len(outside := held[~literals.within(axiom.range, held)]):
                cause = f"nothing says whether {literals.terms.text_of(outside[0])} lies in it"
                yield Omission(triple, WHOLLY, cause)


def _below(statements: Sequence[Statement]) -> Mapping[int, list[int]]:
    below = defaultdict(list)
    for statement in statements:
        match statement.axioms:
            case (SubPropertyOf((sub,), sup),):
                below[sup.property].append(sub.property)
            case (EquivalentProperties(first, second),):
                below[first.property].append(second.property)
                below[second.property].append(first.property)
    return below
