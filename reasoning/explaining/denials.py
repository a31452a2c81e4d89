"""The opposite of a claim. Some axioms entail the claim exactly if they have no model together with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from reasoning.logic.clauses import fresh_symbol
from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.axioms import Axiom
from reasoning.owl.expressions import Role
from reasoning.premodel import Predicate
from reasoning.schema.claims import Claim, NoPair
from reasoning.schema.trials import FIRST_TESTED
from reasoning.terms import FIRST_LOCAL, Ids


@dataclass(frozen=True, eq=False)
class Denial:
    """With no axioms, it asks for a contradiction in the ontology itself."""

    axioms: tuple[Axiom, ...] = ()
    named: tuple[int, ...] = ()
    """Invented individuals that keys and rules apply to."""
    unknown_values: Mapping[Predicate, Ids] = field(default_factory=dict)
    """Facts with a value of which nothing is known. Only the tableau can take them."""


def denial_of(claim: Claim, is_data: Callable[[Role], bool]) -> Denial:
    match claim:
        case a.SubClassOf(x.OneOf((individual,)), sup):
            return Denial((a.ClassAssertion(x.Not(sup), individual),))
        case a.SubClassOf(sub, sup):
            return Denial((a.ClassAssertion(x.And((sub, x.Not(sup))), FIRST_TESTED),))
        case NoPair(first, second, valued, outside):
            pairs = Role(fresh_symbol())
            start = x.DataAtLeast(1, pairs.property, x.ANY_VALUE) if valued else x.some(pairs)
            other = a.DisjointProperties((pairs, second)) if outside else a.SubPropertyOf((pairs,), second)
            return Denial((a.ClassAssertion(start, FIRST_TESTED), a.SubPropertyOf((pairs,), first), other))
        case a.HasKey():
            return _two_with_one_key(claim, is_data)


def _two_with_one_key(key: a.HasKey, is_data: Callable[[Role], bool]) -> Denial:
    pair = (FIRST_TESTED, FIRST_TESTED + 1)
    shared = dict(zip(key.roles, count(FIRST_TESTED + 2)))
    conditions = [key.keyed]
    values: dict[Predicate, Ids] = {}
    for role, target in shared.items():
        if is_data(role):
            conditions.append(x.DataAtLeast(1, role.property, x.ANY_VALUE))
            values[Predicate(role.property, 2)] = np.array(pair) << 32 | FIRST_LOCAL + len(values)
        else:
            conditions.append(x.some(role, x.OneOf((target,))))
    members = (a.ClassAssertion(x.And(tuple(conditions)), one) for one in pair)
    return Denial((*members, a.DifferentIndividuals(pair)), (*pair, *shared.values()), values)
