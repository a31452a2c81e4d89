"""The dumb oracle: a fresh HermiT on the whole ontology and one negated fact, through the OWL API.

It shares no code with the reasoner under test. HermiT misses entailments under chains and in keys over
non-simple properties or on class expressions, so these are rewritten away before it sees them.
"""

import itertools

from reasoning.hermit.jvm import java
from tests.generated.ontologies import INDIVIDUALS, OTHER_FORMS, document, inverse, named

THING = "owl:Thing"


class TooHard(Exception):
    pass


def negation(expression):
    return ("ObjectComplementOf", expression)


class Oracle:
    def __init__(self, axioms):
        self._axioms = axioms
        self._remembered = {}

    def consistent(self, *more):
        if more not in self._remembered:
            self._remembered[more] = _consistent(_WithoutChains([*self._axioms, *more]).axioms)
        return self._remembered[more]

    def is_instance(self, expression, individual):
        return not self.consistent(*_denial(expression, individual))

    def is_related(self, role, subject, target):
        return not self.consistent(*_denial(role, subject, target))

    def try_together(self, facts):
        """Saves time: if the facts can all fail at once, then each can."""
        denials = [denial for fact in facts if (denial := _denial(*fact)) not in self._remembered]
        if len(denials) > 1 and self.consistent(*dict.fromkeys(itertools.chain(*denials))):
            self._remembered |= dict.fromkeys(denials, True)


def _denial(name, subject, target=None):
    if target is None:
        return (("ClassAssertion", negation(name), subject),)
    if target.startswith('"'):
        return _denial(("DataHasValue", name, target), subject)
    if name == "owl:sameAs":
        return (("DifferentIndividuals", subject, target),) if subject != target else _denial(THING, subject)
    marker = f":Marks-{target[1:]}"
    outside = ("ClassAssertion", ("ObjectAllValuesFrom", name, negation(marker)), subject)
    return outside, ("ClassAssertion", marker, target)


def _consistent(axioms):
    source = java("org.semanticweb.owlapi.io.StringDocumentSource")(document(axioms))
    manager = java("org.semanticweb.owlapi.apibinding.OWLManager").createOWLOntologyManager()
    ontology = manager.createOntology()
    java("org.coode.owlapi.functionalparser.OWLFunctionalSyntaxOWLParser")().parse(source, ontology)
    configuration = java("org.semanticweb.HermiT.Configuration")()
    configuration.individualTaskTimeout = 2000
    try:
        reasoner = java("org.semanticweb.HermiT.Reasoner")(configuration, ontology)
    except java("java.lang.RuntimeException") as error:
        raise TooHard(f"HermiT refuses it: {error}") from None
    try:
        return bool(reasoner.isConsistent())
    except java("org.semanticweb.owlapi.reasoner.TimeOutException"):
        raise TooHard("HermiT takes too long") from None
    finally:
        reasoner.dispose()


class _WithoutChains:
    """Replaces each universal restriction that a chain can reach by classes that follow the chain."""

    def __init__(self, axioms):
        self.axioms = []
        self._names = {}
        self._numbers = itertools.count()
        self._inclusions = [found for axiom in axioms for found in _inclusions(axiom)]
        self._inclusions += [
            ([*map(inverse, reversed(chain))], inverse(sup)) for chain, sup in self._inclusions
        ]
        self._complex = {named(sup) for chain, sup in self._inclusions if len(chain) > 1}
        for _ in self._inclusions:
            self._complex |= {
                named(sup) for chain, sup in self._inclusions if named(chain[0]) in self._complex
            }
        for axiom in axioms:
            self._add(axiom)

    def _add(self, axiom):
        match axiom:
            case (*start, value) if value in OTHER_FORMS:  # it can take two spellings for two values
                self._add((*start, OTHER_FORMS[value]))
            case ("TransitiveObjectProperty", _) | ("SubObjectPropertyOf", ("ObjectPropertyChain", *_), _):
                pass
            case ("HasKey", (_, *_) as keyed, roles, values):
                name = f":Keyed{next(self._numbers)}"
                self._add(("SubClassOf", keyed, name))
                self._add(("HasKey", name, roles, values))
            case _ if not self._complex:
                self.axioms.append(axiom)
            case ("SubClassOf", sub, sup):
                self.axioms.append(("SubClassOf", self._rewritten(sub, False), self._rewritten(sup, True)))
            case ("EquivalentClasses", first, second):
                self._add(("SubClassOf", first, second))
                self._add(("SubClassOf", second, first))
            case ("ObjectPropertyDomain", role, domain):
                self._add(("SubClassOf", ("ObjectSomeValuesFrom", role, THING), domain))
            case ("ObjectPropertyRange", role, filler):
                self._add(("SubClassOf", THING, ("ObjectAllValuesFrom", role, filler)))
            case ("DataPropertyDomain", name, domain):
                self.axioms.append(("DataPropertyDomain", name, self._rewritten(domain, True)))
            case ("ClassAssertion", expression, individual):
                self.axioms.append(("ClassAssertion", self._rewritten(expression, True), individual))
            case ("NegativeObjectPropertyAssertion", role, subject, target):
                self._add(("ClassAssertion", negation(("ObjectHasValue", role, target)), subject))
            case ("HasKey", keyed, (_, *roles), values):
                self.axioms.append(("HasKey", keyed, ("", *map(self._stored, roles)), values))
            case _:
                self.axioms.append(axiom)

    def _stored(self, role):
        """A simple property that has all the role's pairs that end in a named individual."""
        if named(role) not in self._complex:
            return role
        stored = f":stored{next(self._numbers)}"
        for one in INDIVIDUALS:
            self._add(("SubClassOf", ("ObjectHasValue", role, one), ("ObjectHasValue", stored, one)))
        return stored

    def _rewritten(self, expression, positive):
        match expression:
            case ("ObjectComplementOf", operand):
                return negation(self._rewritten(operand, not positive))
            case ("ObjectIntersectionOf" | "ObjectUnionOf" as kind, *operands):
                return (kind, *(self._rewritten(operand, positive) for operand in operands))
            case ("ObjectHasValue", role, individual):
                return self._rewritten(("ObjectSomeValuesFrom", role, ("ObjectOneOf", individual)), positive)
            case ("ObjectAllValuesFrom", role, filler) if positive:
                return self._all(role, self._rewritten(filler, True))
            case ("ObjectSomeValuesFrom", role, filler) if not positive:
                return negation(self._all(role, negation(self._rewritten(filler, False))))
            case ("ObjectAllValuesFrom" | "ObjectSomeValuesFrom" as kind, role, filler):
                return (kind, role, self._rewritten(filler, positive))
            case ("ObjectExactCardinality", *rest):
                both = (
                    "ObjectIntersectionOf",
                    ("ObjectMinCardinality", *rest),
                    ("ObjectMaxCardinality", *rest),
                )
                return self._rewritten(both, positive)
            case ("ObjectMinCardinality" | "ObjectMaxCardinality" as kind, count, role, filler):
                return (
                    kind,
                    count,
                    role,
                    self._rewritten(filler, positive == (kind == "ObjectMinCardinality")),
                )
        return expression

    def _all(self, role, filler):
        if named(role) not in self._complex:
            return ("ObjectAllValuesFrom", role, filler)
        if (role, filler) not in self._names:
            start, end = (f":State{next(self._numbers)}" for _ in range(2))
            self._names[role, filler] = start
            same = {role, inverse(role)} if ([inverse(role)], role) in self._inclusions else {role}
            self.axioms += [
                ("SubClassOf", start, ("ObjectAllValuesFrom", role, end)),
                ("SubClassOf", end, filler),
            ]
            for chain in (chain for chain, sup in self._inclusions if sup in same):
                source = end if chain[0] in same else start
                target = start if chain[-1] in same else end
                if len(chain) > 1 or chain[0] not in same:
                    for step in reversed([step for step in chain if step not in same]):
                        target = self._all(step, target)
                    self.axioms.append(("SubClassOf", source, target))
        return self._names[role, filler]


def _inclusions(axiom):
    match axiom:
        case ("TransitiveObjectProperty", role):
            yield [role, role], role
        case ("SymmetricObjectProperty", role):
            yield [inverse(role)], role
        case ("SubObjectPropertyOf", ("ObjectPropertyChain", *chain), sup):
            yield chain, sup
        case ("SubObjectPropertyOf", sub, sup):
            yield [sub], sup
