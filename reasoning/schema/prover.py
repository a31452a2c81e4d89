"""Decides claims, a batch at a time: a claim is entailed if no model has a counter-example.

One extension of the theory names all the expressions of a batch. It defines fresh names only, so it
entails nothing new about the ontology's own.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.logic.clauses import IS_NAMED, IS_SAME, fresh_symbol
from reasoning.logic.clausify import extend
from reasoning.logic.negation_normal_form import concludes, conjunction, negated, normal
from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.axioms import Axiom, HasKey, SubClassOf
from reasoning.owl.expressions import NOTHING, THING, Expression, Role
from reasoning.premodel import Effort, Predicate
from reasoning.schema.claims import Claim, NoPair
from reasoning.schema.inquiry import Inquiry, within_dl
from reasoning.schema.recent import Recent
from reasoning.schema.sketch import Sketch
from reasoning.schema.surroundings import Data
from reasoning.schema.told import Told
from reasoning.schema.trials import FIRST_TESTED, Probe, Trials
from reasoning.terms import FIRST_LOCAL

_BATCH = 20_000
_SKETCHES = 32
WORTH_A_SKETCH = 32


class Prover:
    def __init__(self, data: Data, axioms: tuple[Axiom, ...]) -> None:
        self._data = data
        self._axioms = axioms
        self.theory = data.knowledge.theory
        self._verdicts: Recent[Claim, bool] = Recent(1 << 17)
        self._sketches: Recent[Expression, tuple[Sketch | None]] = Recent(_SKETCHES)

    @cached_property
    def told(self) -> Told:
        return Told(self.theory, self._axioms)

    def decide(self, claims: Sequence[Claim], inquiry: Inquiry) -> list[bool]:
        claims = list(map(_normal, claims))
        verdicts = {claim: self._at_sight(claim, inquiry) for claim in dict.fromkeys(claims)}
        undecided = [claim for claim, verdict in verdicts.items() if verdict is None]
        if not inquiry.checks:
            inquiry.incomplete |= bool(undecided)
            undecided = []
        for claim, verdict in self._by_sketches(undecided, inquiry.effort):
            verdicts[claim] = self._verdicts.put(claim, verdict)
        verdicts |= self._verdicts_on(
            [claim for claim in undecided if verdicts[claim] is None], inquiry.effort
        )
        return [bool(verdicts[claim]) for claim in claims]

    def sketch(self, expression: Expression, effort: Effort) -> Sketch | None:
        """None if the expression is empty."""
        if (found := self._sketches.get(expression)) is None:
            definitions = _Definitions()
            name = definitions.within(expression)
            found = self._sketches.put(expression, (self._trials(definitions, effort).sketch(name),))
        return found[0]

    def _by_sketches(self, claims: list[Claim], effort: Effort) -> Iterator[tuple[Claim, bool]]:
        """Where much is asked of one subclass, a model of it costs less than a name for each superclass."""
        by_sub = defaultdict(list)
        narrowed: dict[Claim, Claim] = {}
        for claim in claims:
            if isinstance(claim, SubClassOf) and isinstance(claim.sup, x.AtLeast | x.And | x.Or):
                by_sub[claim.sub].append(claim)
        for sub, asked in by_sub.items():
            if (len(asked) >= WORTH_A_SKETCH and len(by_sub) <= _SKETCHES) or self._sketches.get(sub):
                sketch = self.sketch(sub, effort)
                for claim in asked:
                    checkpoint()
                    if sketch is None or sketch.refutes(claim.sup):
                        yield claim, sketch is None
                    elif (sup := sketch.narrowed(claim.sup)) != claim.sup:
                        narrowed[claim] = SubClassOf(sub, sup)
        verdicts = self._verdicts_on([*narrowed.values()], effort)
        yield from ((claim, True) for claim, stronger in narrowed.items() if verdicts[stronger])

    def _verdicts_on(self, claims: list[Claim], effort: Effort) -> dict[Claim, bool]:
        remembered = {claim: self._verdicts.get(claim) for claim in claims}
        verdicts = {claim: verdict for claim, verdict in remembered.items() if verdict is not None}
        new = [claim for claim in remembered if claim not in verdicts]
        effort.facts_checked += len(new)
        for start in range(0, len(new), _BATCH):
            for claim, verdict in self._check(new[start : start + _BATCH], effort):
                verdicts[claim] = self._verdicts.put(claim, verdict)
        return verdicts

    def _at_sight(self, claim: Claim, inquiry: Inquiry) -> bool | None:
        checkpoint()
        if self.told.entails(claim):
            return True
        match claim:
            case SubClassOf(int(), int()) if self.told.is_taxonomy:
                return False
        return False if self.is_never_met(claim) else self._verdicts.get(claim) if inquiry.checks else None

    def is_never_met(self, claim: Claim) -> bool:
        """Whether it says that names are disjoint, where the axioms let none be but the empty ones."""
        match claim:
            case SubClassOf(x.And(operands), sup) if sup == NOTHING:
                return all(isinstance(one, int) for one in operands) and self.told.has_point_model
            case NoPair(first, second, False):
                return x.BOTTOM_OBJECT not in (first.property, second.property) and self.told.has_point_model
        return False

    def _check(self, claims: Sequence[Claim], effort: Effort) -> Iterator[tuple[Claim, bool]]:
        definitions = _Definitions()
        probed: dict[Claim, Probe] = {}
        read: dict[int, dict[Claim, int]] = defaultdict(dict)
        for claim in claims:
            match claim:
                case HasKey():
                    yield claim, self._is_key(claim, effort)
                case NoPair():
                    probed[claim] = Probe(definitions.within(definitions.pair_against(claim)))
                case SubClassOf(sub, sup) if sup == NOTHING or concludes(negated(sup)):
                    # To recognise such a superclass would put a choice to every node of the tableau.
                    probed[claim] = Probe(definitions.within(conjunction((sub, negated(sup)))))
                case SubClassOf(sub, sup):
                    read[definitions.within(sub)][claim] = definitions.around(sup)
        trials = self._trials(definitions, effort)
        yield from zip(probed, trials.impossible(list(probed.values())), strict=True)
        found = trials.supers({sub: frozenset(asked.values()) for sub, asked in read.items()})
        for name, supers in found.items():
            yield from ((claim, supers is None or above in supers) for claim, above in read[name].items())

    def _is_key(self, key: HasKey, effort: Effort) -> bool:
        """Whether two named individuals that agree on the key's properties must be the same."""
        definitions, theory = _Definitions(), self.theory
        pair = np.array([FIRST_TESTED, FIRST_TESTED + 1])
        named, others, unknown_values = pair.tolist(), count(FIRST_TESTED + 2), count(FIRST_LOCAL)
        edges: dict[Predicate, list[int]] = defaultdict(list)
        for role in key.roles:
            is_data = role.property in theory.data_properties
            shared = next(unknown_values if is_data else others)
            named += [] if is_data else [shared]
            # Keys read a non-simple property's closure, which the tableau derives for the data only.
            closed = [one for one in theory.roles.supers(role) if one.property in theory.closed_in_rules]
            for name, inverted in (role, *map(theory.chains.closed, closed)):
                edges[Predicate(name, 2)] += (
                    shared << 32 | pair if inverted else pair << 32 | shared
                ).tolist()
        assumed = {one: np.array(keys) for one, keys in edges.items()}
        assumed |= {Predicate(definitions.within(key.keyed), 1): pair, IS_NAMED: np.array(named)}
        trials = self._trials(definitions, effort, with_data=theory.has_safe_rules)
        return not trials.is_possible(assumed, {IS_SAME: pair[:1] << 32 | pair[1:]})

    def _trials(self, definitions: "_Definitions", effort: Effort, *, with_data: bool = False) -> Trials:
        theory = within_dl(extend(self.theory, definitions.axioms)) if definitions.axioms else self.theory
        return Trials(self._data, theory, effort, with_data=with_data)


class _Definitions:
    def __init__(self) -> None:
        self.axioms: list[Axiom] = []
        self._names: dict[tuple[bool, Expression], int] = {}

    def within(self, expression: Expression) -> int:
        """A class that can have any member of the expression, and no others."""
        return self._name(expression, inside=True)

    def around(self, expression: Expression) -> int:
        """A class that has all members of the expression, and need have no others."""
        return self._name(expression, inside=False)

    def pair_against(self, claim: NoPair) -> Expression:
        """Whatever starts a pair that contradicts the claim."""
        pairs = Role(fresh_symbol())
        self.axioms.append(a.SubPropertyOf((pairs,), claim.first))
        if claim.outside:
            self.axioms.append(a.DisjointProperties((pairs, claim.second)))
        else:
            self.axioms.append(a.SubPropertyOf((pairs,), claim.second))
        return x.DataAtLeast(1, pairs.property, x.ANY_VALUE) if claim.is_data else x.some(pairs, THING)

    def _name(self, expression: Expression, inside: bool) -> int:
        if isinstance(expression, int) and expression != NOTHING:
            return expression
        if (name := self._names.get((inside, expression))) is None:
            name = self._names[inside, expression] = fresh_symbol()
            self.axioms.append(SubClassOf(name, expression) if inside else SubClassOf(expression, name))
        return name


def _normal(claim: Claim) -> Claim:
    checkpoint()
    if not isinstance(claim, SubClassOf):
        return claim
    match sub := normal(claim.sub):
        case x.And((int(first), int(second))) if first > second:  # disjointness is asked both ways round
            sub = x.And((second, first))
    return SubClassOf(sub, normal(claim.sup))
