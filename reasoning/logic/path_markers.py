"""Lets keys and SWRL rules see derived edges in the tableau, which has no rule for a chain.

Each individual sends a class of its own along the property. A named individual that receives it is linked
to the sender in the property's closure, which is what the rule bodies read.
"""

from reasoning.logic.clauses import NAMED, Clause, Member, X, Y, edge, fresh_symbol
from reasoning.logic.normaliser import Normaliser
from reasoning.logic.theory import Theory
from reasoning.owl.expressions import Role, only


def path_markers(theory: Theory, individuals: list[int]) -> tuple[list[Clause], dict[int, int]]:
    """The clauses, and the class that each individual must be put in."""
    if not theory.closed_in_rules:
        return [], {}
    normaliser = Normaliser(theory.roles, theory.literals, theory.normaliser)
    senders = {individual: fresh_symbol() for individual in individuals}
    for sender in senders.values():
        for role in map(Role, sorted(theory.closed_in_rules)):
            received = fresh_symbol()
            normaliser.include(sender, only(role, received))
            body = (Member(sender, X), Member(received, Y), Member(NAMED, Y))
            normaliser.add(Clause(body, (edge(theory.chains.closed(role), X, Y),)))
    return normaliser.clauses, senders
