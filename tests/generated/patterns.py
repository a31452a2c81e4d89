"""Random axioms with variables in them, and how each is written as a SPARQL pattern."""

from tests.generated.ontologies import CLASSES, DATA_PROPERTIES, INDIVIDUALS, PROPERTIES

DOMAINS = {
    "?C": (*CLASSES, "owl:Thing", "owl:Nothing"),
    "?P": PROPERTIES,
    "?D": DATA_PROPERTIES,
    "?I": INDIVIDUALS,
}
"""By the first two characters of a variable."""
TRAITS = (
    "Functional",
    "InverseFunctional",
    "Reflexive",
    "Irreflexive",
    "Symmetric",
    "Asymmetric",
    "Transitive",
)
_DECLARATIONS = {"?P": "owl:ObjectProperty", "?D": "owl:DatatypeProperty"}
_PREDICATES = {
    "SubClassOf": "rdfs:subClassOf",
    "EquivalentClasses": "owl:equivalentClass",
    "DisjointClasses": "owl:disjointWith",
    "SubObjectPropertyOf": "rdfs:subPropertyOf",
    "SubDataPropertyOf": "rdfs:subPropertyOf",
    "EquivalentObjectProperties": "owl:equivalentProperty",
    "InverseObjectProperties": "owl:inverseOf",
    "DisjointObjectProperties": "owl:propertyDisjointWith",
    "DisjointDataProperties": "owl:propertyDisjointWith",
    "ObjectPropertyDomain": "rdfs:domain",
    "DataPropertyDomain": "rdfs:domain",
    "ObjectPropertyRange": "rdfs:range",
    "DataPropertyRange": "rdfs:range",
    "DifferentIndividuals": "owl:differentFrom",
    "DirectSubClassOf": "sesame:directSubClassOf",
}
_LISTED = {"IntersectionOf": "intersectionOf", "UnionOf": "unionOf", "OneOf": "oneOf"}
_CONDITIONS = {"SomeValuesFrom": "someValuesFrom", "AllValuesFrom": "allValuesFrom", "HasValue": "hasValue"}
_COUNTS = {
    "Min": "minQualifiedCardinality",
    "Max": "maxQualifiedCardinality",
    "Exact": "qualifiedCardinality",
}


def random_axiom(generator):
    """With up to two of its names made variables."""
    pick, role, expression = generator.rng.choice, generator.role, generator.expression

    def name():
        return pick(CLASSES)

    def individual():
        return pick(INDIVIDUALS)

    makers = [
        *[lambda: ("SubClassOf", name(), expression())] * 3,
        *[lambda: ("ClassAssertion", expression(), individual())] * 4,
        lambda: ("SubClassOf", name(), ("ObjectSomeValuesFrom", role(), expression(1))),
        lambda: ("SubClassOf", expression(), name()),
        lambda: (pick(("SubClassOf", "EquivalentClasses", "DisjointClasses")), expression(1), expression(1)),
        lambda: (
            pick(("SubClassOf", "EquivalentClasses", "DisjointClasses", "DirectSubClassOf")),
            name(),
            name(),
        ),
        lambda: ("DirectType", name(), individual()),
        lambda: (
            pick(("SubObjectPropertyOf", "EquivalentObjectProperties", "DisjointObjectProperties")),
            role(),
            role(),
        ),
        lambda: ("InverseObjectProperties", pick(PROPERTIES), pick(PROPERTIES)),
        lambda: ("SubObjectPropertyOf", ("ObjectPropertyChain", role(), role()), pick(PROPERTIES)),
        lambda: (pick(("ObjectPropertyDomain", "ObjectPropertyRange")), role(), expression(1)),
        lambda: (pick(TRAITS) + "ObjectProperty", role()),
        lambda: ("DifferentIndividuals", individual(), individual()),
        lambda: ("NegativeObjectPropertyAssertion", pick(PROPERTIES), individual(), individual()),
    ]
    if "data" in generator.features:
        makers += [
            lambda: (
                pick(("SubDataPropertyOf", "DisjointDataProperties")),
                *generator.rng.choices(DATA_PROPERTIES, k=2),
            ),
            lambda: ("DataPropertyDomain", pick(DATA_PROPERTIES), expression(1)),
            lambda: ("DataPropertyRange", pick(DATA_PROPERTIES), generator.data_range()),
            lambda: ("FunctionalDataProperty", pick(DATA_PROPERTIES)),
        ]
    axiom = pick(makers)()
    places = list(_places(axiom))
    chosen = generator.rng.sample(places, min(len(places), pick((0, 1, 2, 2, 2))))
    for number, (path, sort) in enumerate(chosen):
        axiom = _with(axiom, path, f"{sort}{pick((0, number, number, number))}")
    return axiom


def variables_of(node):
    if isinstance(node, tuple):
        return sorted({variable for part in node for variable in variables_of(part)})
    return [node] if str(node).startswith("?") else []


def filled(node, values):
    return tuple(filled(part, values) for part in node) if isinstance(node, tuple) else values.get(node, node)


def pattern_of(axiom):
    declared = [
        f"{one} a {_DECLARATIONS[one[:2]]}" for one in variables_of(axiom) if one[:2] in _DECLARATIONS
    ]
    return " . ".join([_triples(axiom), *declared])


def _places(node, path=()):
    """Counted properties stay fixed, since only simple ones could take their place."""
    counted = node[0].startswith("Object") and node[0].endswith(("Cardinality", "Self"))
    for place, part in enumerate(node):
        is_role = part in PROPERTIES or (isinstance(part, tuple) and part[0] == "ObjectInverseOf")
        if isinstance(part, tuple) and not (counted and is_role):
            yield from _places(part, (*path, place))
        elif not (counted and is_role):
            yield from (((*path, place), sort) for sort, names in DOMAINS.items() if part in names)


def _with(node, path, variable):
    if not path:
        return variable
    return (*node[: path[0]], _with(node[path[0]], path[1:], variable), *node[path[0] + 1 :])


def _triples(axiom):
    match axiom:
        case ("ClassAssertion", expression, individual):
            return f"{individual} a {_node(expression)}"
        case ("DirectType", name, individual):
            return f"{individual} sesame:directType {name}"
        case ("SubObjectPropertyOf", ("ObjectPropertyChain", *chain), sup):
            return f"{sup} owl:propertyChainAxiom {_list(chain)}"
        case ("NegativeObjectPropertyAssertion", name, subject, target):
            ends = f"owl:sourceIndividual {subject} ; owl:targetIndividual {target}"
            return f"[] a owl:NegativePropertyAssertion ; owl:assertionProperty {name} ; {ends}"
        case (kind, first, second):
            return f"{_node(first)} {_PREDICATES[kind]} {_node(second)}"
    trait = axiom[0].removesuffix("ObjectProperty").removesuffix("DataProperty")
    return f"{_node(axiom[1])} a owl:{trait}Property"


def _list(nodes):
    return f"( {' '.join(map(_node, nodes))} )"


def _node(node):
    if not isinstance(node, tuple):
        return str(node)
    is_data = node[0].startswith("Data")
    typed = "a rdfs:Datatype ; " if is_data else ""
    match node[0].removeprefix("Object").removeprefix("Data"), *node[1:]:
        case ("InverseOf", name):
            return f"[ owl:inverseOf {name} ]"
        case ("ComplementOf", operand):
            return f"[ {typed}owl:{'datatypeComplementOf' if is_data else 'complementOf'} {_node(operand)} ]"
        case ("typeRestriction", base, *facets):
            bounds = " ".join(
                f"[ {facet} {bound} ]" for facet, bound in zip(facets[::2], facets[1::2], strict=True)
            )
            return f"[ {typed}owl:onDatatype {base} ; owl:withRestrictions ( {bounds} ) ]"
        case ("HasSelf", role):
            return f"[ owl:onProperty {_node(role)} ; owl:hasSelf true ]"
        case (kind, *operands) if kind in _LISTED:
            return f"[ {typed}owl:{_LISTED[kind]} {_list(operands)} ]"
        case (kind, role, filler):
            condition = f"owl:{_CONDITIONS[kind]} {_node(filler)}"
            return f"[ a owl:Restriction ; owl:onProperty {_node(role)} ; {condition} ]"
        case (kind, count, role, filler):
            bound = f"owl:{_COUNTS[kind.removesuffix('Cardinality')]} {count}"
            qualifier = "owl:onDataRange" if is_data else "owl:onClass"
            return f"[ owl:onProperty {_node(role)} ; {bound} ; {qualifier} {_node(filler)} ]"
    raise ValueError(node)
