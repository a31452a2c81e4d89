"""Locality modules (Cuenca Grau, Horrocks, Kazakov and Sattler, "Modular Reuse of Ontologies").

An axiom is local if it holds once every class and property outside a signature is empty. Any model of the
other axioms can be emptied in that way, so the local ones take part in no contradiction.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import fields, is_dataclass

from reasoning.owl import axioms as a
from reasoning.owl import expressions as x
from reasoning.owl.axioms import Axiom, Statement, Trait
from reasoning.owl.expressions import NOTHING, THING, TOP_DATA, TOP_OBJECT, Expression, Role

_NEVER_EMPTY = frozenset((THING, TOP_OBJECT, TOP_DATA))


def names_in(node: object) -> Iterator[int]:
    """The classes, properties and individuals of an axiom or of any part of one."""
    match node:
        case Role(name) | int(name):
            yield from () if isinstance(node, bool) else (name,)
        case tuple():
            for part in node:
                yield from names_in(part)
        case _ if is_dataclass(node):
            for field in fields(node):
                if field.name != "count":
                    yield from names_in(getattr(node, field.name))


class Modules:
    def __init__(self, statements: Sequence[Statement]) -> None:
        self._statements = statements
        self._names = [tuple(dict.fromkeys(names_in(one.axioms))) for one in statements]
        self._mentioning: dict[int, list[int]] = defaultdict(list)
        for position, names in enumerate(self._names):
            for name in names:
                self._mentioning[name].append(position)
        self._global = [at for at in range(len(statements)) if self._matters(at, _NEVER_EMPTY)]

    def mentions(self, name: int) -> bool:
        return name in self._mentioning

    def module(self, seeds: Iterable[int]) -> tuple[int, ...]:
        """The positions of the statements that can bear on these names, the nearest first."""
        waiting = deque(dict.fromkeys(name for name in seeds if name not in _NEVER_EMPTY))
        signature, found, rest = {*_NEVER_EMPTY, *waiting}, dict[int, None](), iter(self._global)

        def take(position: int) -> None:
            found[position] = None
            new = [name for name in self._names[position] if name not in signature]
            signature.update(new)
            waiting.extend(new)

        while True:
            if waiting:
                for position in self._mentioning.get(waiting.popleft(), ()):
                    if position not in found and self._matters(position, signature):
                        take(position)
            elif (remote := next(rest, None)) is not None:
                take(remote)
            else:
                return tuple(found)

    def _matters(self, position: int, signature: Set[int]) -> bool:
        return not all(is_local(axiom, signature) for axiom in self._statements[position].axioms)


def is_local(axiom: Axiom, signature: Set[int]) -> bool:
    """`signature` holds the built-in names that are never empty."""

    def absent(role: Role) -> bool:
        return role.property not in signature

    match axiom:
        case a.SubClassOf(sub, sup):
            return _is_empty(sub, signature) or _is_full(sup, signature)
        case a.EquivalentClasses(first, second):
            return any(test(first, signature) and test(second, signature) for test in (_is_empty, _is_full))
        case a.DisjointClasses(classes):
            return sum(not _is_empty(one, signature) for one in classes) < 2
        case a.SubPropertyOf(chain, _):
            return any(map(absent, chain))
        case a.EquivalentProperties(one, other):
            return absent(one) and absent(other)
        case a.DisjointProperties(roles):
            return sum(not absent(role) for role in roles) < 2
        case a.Domain(role, filler) | a.Range(role, filler):
            return absent(role) or _is_full(filler, signature)
        case a.DataPropertyRange(name, _):
            return name not in signature
        case a.Characteristic(trait, role):
            return trait is not Trait.REFLEXIVE and absent(role)
        case a.HasKey(keyed, roles):
            return _is_empty(keyed, signature) or any(map(absent, roles))
        case a.ClassAssertion(expression, _):
            return _is_full(expression, signature)
        case a.DifferentIndividuals():
            return False
        case a.Rule(body, _):
            return any(
                (isinstance(atom, a.ClassTest) and _is_empty(atom.expression, signature))
                or (isinstance(atom, a.PropertyTest) and absent(atom.role))
                for atom in body
            )


def _is_empty(expression: Expression, signature: Set[int]) -> bool:
    match expression:
        case int():
            return expression == NOTHING or expression not in signature
        case x.And(operands):
            return any(_is_empty(one, signature) for one in operands)
        case x.Or(operands):
            return all(_is_empty(one, signature) for one in operands)
        case x.Not(operand):
            return _is_full(operand, signature)
        case x.HasSelf(role):
            return role.property not in signature
        case x.AtLeast(count, role, filler):
            return count > 0 and (role.property not in signature or _is_empty(filler, signature))
        case x.DataAtLeast(count, name, _):
            return count > 0 and name not in signature
    return False


def _is_full(expression: Expression, signature: Set[int]) -> bool:
    match expression:
        case x.And(operands):
            return all(_is_full(one, signature) for one in operands)
        case x.Or(operands):
            return any(_is_full(one, signature) for one in operands)
        case x.Not(operand):
            return _is_empty(operand, signature)
        case x.AtMost(_, role, filler):
            return role.property not in signature or _is_empty(filler, signature)
        case x.DataAtMost(_, name, _):
            return name not in signature
    return expression == THING
