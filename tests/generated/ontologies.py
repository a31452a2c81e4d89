"""Small random OWL 2 DL ontologies, as nested tuples that spell functional syntax.

`("SubClassOf", ":A", ("ObjectSomeValuesFrom", ":p", ":B"))` is `SubClassOf(:A ObjectSomeValuesFrom(:p :B))`.
"""

import random
from dataclasses import dataclass

BASE = "http://example.org/generated#"
CLASSES = (":A", ":B", ":C", ":D")
PROPERTIES = (":p", ":q", ":r")
DATA_PROPERTIES = (":d", ":e")
INDIVIDUALS = (":a", ":b", ":c", ":f", ":g")
NUMBERS = tuple(f'"{number}"^^xsd:integer' for number in range(1, 5))
VALUES = (*NUMBERS, '"x"^^xsd:string', '"true"^^xsd:boolean')
OTHER_FORMS = {'"01"^^xsd:integer': NUMBERS[0], '"2.0"^^xsd:decimal': NUMBERS[1], '"3"^^xsd:byte': NUMBERS[2]}
_FEATURES = ("or", "not", "counting", "nominals", "inverses", "chains", "self", "keys", "data", "identity")


def spell(node):
    if isinstance(node, tuple):
        return f"{node[0]}({' '.join(map(spell, node[1:]))})"
    return str(node)


def iri(name):
    return f"<{BASE}{name[1:]}>"


def inverse(role):
    return role[1] if isinstance(role, tuple) else ("ObjectInverseOf", role)


def named(role):
    return role[1] if isinstance(role, tuple) else role


def document(axioms):
    kinds = {"Class": CLASSES, "ObjectProperty": PROPERTIES, "DataProperty": DATA_PROPERTIES}
    kinds["NamedIndividual"] = INDIVIDUALS
    declarations = [("Declaration", (kind, name)) for kind, names in kinds.items() for name in names]
    prefixes = {"": BASE, "owl": "http://www.w3.org/2002/07/owl#", "xsd": "http://www.w3.org/2001/XMLSchema#"}
    prefixes["rdfs"] = "http://www.w3.org/2000/01/rdf-schema#"
    lines = [f"Prefix({name}:=<{namespace}>)" for name, namespace in prefixes.items()]
    return "\n".join([*lines, "Ontology(", *map(spell, [*declarations, *axioms]), ")"])


@dataclass
class Generator:
    """Each ontology draws on a few of the features, so that they meet often and it is seldom inconsistent."""

    rng: random.Random
    features: frozenset
    simple: tuple = PROPERTIES

    @classmethod
    def seeded(cls, seed):
        rng = random.Random(seed)
        return cls(rng, frozenset(rng.sample(_FEATURES, rng.randint(2, 7))))

    def ontology(self):
        axioms = self._hierarchy()
        axioms += [self._schema_axiom() for _ in range(self.rng.randint(2, 7))]
        if self.rng.random() < 0.4:
            axioms += self._by_cases()
        facts = [self._assertion() for _ in range(self.rng.randint(3, 9))]
        if self.rng.random() < 0.4:  # a twin, so that clusters have more than one member
            facts = [fact for fact in facts if ":g" not in fact]
            facts += [
                tuple(":g" if part == ":a" else part for part in fact) for fact in facts if ":a" in fact
            ]
        return list(dict.fromkeys(axioms + facts))

    def role(self, names=PROPERTIES):
        name = self.rng.choice(names)
        return inverse(name) if "inverses" in self.features and self.rng.random() < 0.3 else name

    def expression(self, depth=2):
        pick = self.rng.choice
        if depth == 0 or self.rng.random() < 0.3:
            return "owl:Thing" if self.rng.random() < 0.08 else pick(CLASSES)

        def inner():
            return self.expression(depth - 1)

        def bound():
            return pick(("Min", "Max", "Max", "Exact"))

        makers = [
            (None, lambda: ("ObjectIntersectionOf", pick(CLASSES), inner())),
            (None, lambda: ("ObjectSomeValuesFrom", self.role(), inner())),
            (None, lambda: ("ObjectAllValuesFrom", self.role(), inner())),
            ("or", lambda: ("ObjectUnionOf", inner(), inner())),
            ("or", lambda: ("ObjectUnionOf", *self.rng.sample(CLASSES, 2))),
            ("not", lambda: ("ObjectComplementOf", inner())),
            ("nominals", lambda: ("ObjectOneOf", *self.rng.sample(INDIVIDUALS, pick((1, 2, 2))))),
            ("nominals", lambda: ("ObjectHasValue", self.role(), pick(INDIVIDUALS))),
            ("data", lambda: ("DataSomeValuesFrom", pick(DATA_PROPERTIES), self.data_range())),
            ("data", lambda: ("DataAllValuesFrom", pick(DATA_PROPERTIES), self.data_range())),
            ("data", lambda: ("DataHasValue", pick(DATA_PROPERTIES), self._value())),
            (
                "data",
                lambda: (f"Data{bound()}Cardinality", pick((1, 2)), pick(DATA_PROPERTIES), self.data_range()),
            ),
        ]
        if self.simple:
            makers += [
                ("self", lambda: ("ObjectHasSelf", self.role(self.simple))),
                (
                    "counting",
                    lambda: (f"Object{bound()}Cardinality", pick((1, 2)), self.role(self.simple), inner()),
                ),
                (
                    "counting",
                    lambda: (
                        f"Object{bound()}Cardinality",
                        pick((1, 2)),
                        self.role(self.simple),
                        "owl:Thing",
                    ),
                ),
            ]
        return self._one_of(makers)

    def data_range(self, depth=1):
        pick = self.rng.choice
        low = self.rng.randrange(3)
        high = NUMBERS[min(3, low + pick((1, 2, 2, 3)))]
        ranges = [
            pick(("xsd:integer", "xsd:string", "xsd:boolean", "xsd:decimal", "rdfs:Literal")),
            ("DataOneOf", *self.rng.sample(VALUES, pick((1, 2)))),
            ("DatatypeRestriction", "xsd:integer", pick(("xsd:minInclusive", "xsd:maxExclusive")), high),
            (
                "DatatypeRestriction",
                "xsd:integer",
                "xsd:minExclusive",
                NUMBERS[low],
                "xsd:maxExclusive",
                NUMBERS[min(3, low + 2)],
            ),
            (
                "DatatypeRestriction",
                "xsd:integer",
                "xsd:minInclusive",
                NUMBERS[low],
                "xsd:maxInclusive",
                high,
            ),
        ]
        if depth and self.rng.random() < 0.3:
            parts = self.data_range(0), self.data_range(0)
            ranges = [("DataComplementOf", parts[0]), ("DataUnionOf", *parts), ("DataIntersectionOf", *parts)]
        return pick(ranges)

    def _one_of(self, makers):
        return self.rng.choice(
            [make for feature, make in makers if feature is None or feature in self.features]
        )()

    def _value(self):
        return self.rng.choice((*VALUES, *OTHER_FORMS))

    def _hierarchy(self):
        """Each property is built from earlier ones, which keeps the chains regular."""
        axioms, complex_ones = [], set()
        order = self.rng.sample(PROPERTIES, len(PROPERTIES))
        for place, name in enumerate(order):
            lower = order[:place]
            if lower and self.rng.random() < 0.3:
                sub = self.role(lower)
                axioms.append(("SubObjectPropertyOf", sub, name))
                complex_ones |= {name} if named(sub) in complex_ones else set()
            if "inverses" in self.features and self.rng.random() < 0.15:
                axioms.append(("SymmetricObjectProperty", name))
            for _ in range(2 if "chains" in self.features else 0):
                if self.rng.random() < 0.3:
                    parts = [self.role(lower) for _ in range(2)] if lower else None
                    shapes = [parts, [name, parts[0]], [parts[0], name]] if parts else []
                    chain = self.rng.choice([[name, name], *shapes])
                    transitive = ("TransitiveObjectProperty", name)
                    chained = ("SubObjectPropertyOf", ("ObjectPropertyChain", *chain), name)
                    axioms.append(transitive if chain == [name, name] else chained)
                    complex_ones.add(name)
        self.simple = tuple(name for name in PROPERTIES if name not in complex_ones)
        return axioms

    def _by_cases(self):
        whole, first, second, both = self.rng.sample(CLASSES, 4)
        follows = self.rng.choice((both, both, self.expression(1)))
        cases = self.rng.choice(((first, second), (first, self.expression(1))))
        return [
            ("SubClassOf", whole, ("ObjectUnionOf", *cases)),
            *(("SubClassOf", one, follows) for one in cases),
        ]

    def _schema_axiom(self):
        pick = self.rng.choice
        makers = [
            *[(None, lambda: ("SubClassOf", pick(CLASSES), self.expression()))] * 4,
            *[(None, lambda: ("SubClassOf", self.expression(), pick(CLASSES)))] * 2,
            (None, lambda: ("SubClassOf", self.expression(1), self.expression(1))),
            *[(None, lambda: ("EquivalentClasses", pick(CLASSES), self.expression()))] * 2,
            (
                None,
                lambda: (
                    pick(("ObjectPropertyDomain", "ObjectPropertyRange")),
                    self.role(),
                    self.expression(1),
                ),
            ),
            ("not", lambda: ("DisjointClasses", *self.rng.sample(CLASSES, 2))),
            ("or", lambda: ("DisjointUnion", *self.rng.sample(CLASSES, 3))),
            ("self", lambda: ("ReflexiveObjectProperty", pick(PROPERTIES))),
            ("keys", lambda: ("HasKey", self.expression(1), ("", self.role()), ("",))),
            ("keys", lambda: ("HasKey", pick((*CLASSES, "owl:Thing")), ("", self.role()), ("",))),
            ("keys", lambda: ("HasKey", pick((*CLASSES, "owl:Thing")), ("",), ("", pick(DATA_PROPERTIES)))),
            ("data", lambda: ("DataPropertyRange", pick(DATA_PROPERTIES), self.data_range())),
            ("data", lambda: ("DataPropertyDomain", pick(DATA_PROPERTIES), self.expression(1))),
            ("data", lambda: ("FunctionalDataProperty", pick(DATA_PROPERTIES))),
            ("data", lambda: (pick(("SubDataPropertyOf", "DisjointDataProperties")), *DATA_PROPERTIES)),
        ]
        if self.simple:
            makers += [
                (
                    "counting",
                    lambda: (pick(("Functional", "InverseFunctional")) + "ObjectProperty", pick(self.simple)),
                ),
                ("self", lambda: (pick(("Irreflexive", "Asymmetric")) + "ObjectProperty", pick(self.simple))),
            ]
        if len(self.simple) > 1:
            makers.append(("not", lambda: ("DisjointObjectProperties", *self.rng.sample(self.simple, 2))))
        if len(self.simple) == len(PROPERTIES):
            makers.append(("inverses", lambda: ("InverseObjectProperties", *self.rng.sample(PROPERTIES, 2))))
        return self._one_of(makers)

    def _assertion(self):
        pick = self.rng.choice
        one, other = pick(INDIVIDUALS), pick(INDIVIDUALS)
        return self._one_of(
            [
                *[(None, lambda: ("ClassAssertion", pick(CLASSES), one))] * 4,
                (None, lambda: ("ClassAssertion", self.expression(), one)),
                *[(None, lambda: ("ObjectPropertyAssertion", pick(PROPERTIES), one, other))] * 6,
                ("not", lambda: ("NegativeObjectPropertyAssertion", pick(PROPERTIES), one, other)),
                ("identity", lambda: ("SameIndividual", *self.rng.sample(INDIVIDUALS, 2))),
                ("identity", lambda: ("DifferentIndividuals", *self.rng.sample(INDIVIDUALS, pick((2, 3))))),
                *[("data", lambda: ("DataPropertyAssertion", pick(DATA_PROPERTIES), one, self._value()))] * 2,
                ("keys", lambda: ("DataPropertyAssertion", pick(DATA_PROPERTIES), one, self._value())),
                (
                    "data",
                    lambda: ("NegativeDataPropertyAssertion", pick(DATA_PROPERTIES), one, self._value()),
                ),
            ]
        )
