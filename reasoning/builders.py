"""The two ways to a pre-model: the rules, and HermiT's tableau for whatever they cannot model."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from reasoning.errors import InconsistentError, ReasoningError
from reasoning.hermit.abox import Abox
from reasoning.hermit.reading import Reading
from reasoning.hermit.tableau import Tableau
from reasoning.logic.clauses import EVERYTHING, HUB, IN_GROUP
from reasoning.logic.theory import Theory
from reasoning.premodel import Effort, Predicate
from reasoning.progress import Progress, silent
from reasoning.relation import EMPTY, NO_IDS, Relation, unpack
from reasoning.rules.closure import Closure
from reasoning.rules.program import Program
from reasoning.rules.saturation import saturate
from reasoning.rules.search import GaveUp, find_model
from reasoning.rules.structure import Clash, Structure
from reasoning.scope import FactSet, Parts, among, relevant
from reasoning.terms import Ids

_HARD_PARTS_TRIED = 3
_INCONSISTENT = "The ontology is inconsistent: its axioms and facts contradict each other"


class Builder(StrEnum):
    AUTO = "auto"
    RULES = "rules"
    TABLEAU = "tableau"


@dataclass(frozen=True, eq=False)
class Models:
    """What a builder found."""

    known: Closure
    parts: tuple[Structure, ...]
    """Between them they hold every entailed fact. There are none after `build_known`."""
    used: tuple[Builder, ...]
    seconds: float
    """The time that finding a model took."""

    @property
    def by_rules(self) -> bool:
        """Whether `parts` is one finite model."""
        return self.used == (Builder.RULES,)


def build(
    theory: Theory,
    facts: FactSet,
    same: Ids,
    different: Ids,
    builder: Builder,
    tableau: Tableau,
    progress: Progress = silent,
) -> Models:
    known = Closure(Program(theory.rule_clauses, theory.literals), Structure())
    try:
        _separate(known.structure, theory, different)
        known.equate(*unpack(same))
        known.run()
        stated = _stated(theory, facts)
        if builder is Builder.TABLEAU:
            represented = known.structure.represented
            stated = {one: Relation.of(represented(one, relation.keys)) for one, relation in stated.items()}
            progress("Building a model with HermiT")
            return _by_tableau(
                theory, known, {**stated, IN_GROUP: known.structure[IN_GROUP]}, tableau, Effort()
            )
        progress("Deriving the known facts")
        known.add_all(stated)
        saturate(known, fresh_depth=1, shift=True)
        return _complete(theory, known, [known], builder, tableau, Effort(), progress)
    except Clash as clash:
        raise InconsistentError(_about(theory, known.structure, clash.nodes)) from None


def build_known(
    theory: Theory, facts: FactSet, same: Ids, different: Ids, progress: Progress = silent
) -> Models:
    """Stops before any choice. With no model, nothing bounds the entailed facts or proves consistency."""
    known = Closure(Program(theory.rule_clauses, theory.literals), Structure())
    progress("Deriving the known facts")
    try:
        state(known, theory, facts, same, different)
        saturate(known, fresh_depth=1, shift=True)
    except Clash as clash:
        raise InconsistentError(_about(theory, known.structure, clash.nodes)) from None
    return Models(known, (), (), 0.0)


def state(known: Closure, theory: Theory, facts: FactSet, same: Ids, different: Ids) -> None:
    """Gives an empty closure these facts and the theory's own. Raises `Clash`."""
    _separate(known.structure, theory, different)
    known.equate(*unpack(same))
    known.add_all(_stated(theory, facts))


def extend_known(theory: Theory, base: Models) -> Closure:
    """The known facts of a theory that extends the one of `base`."""
    program = Program(theory.rule_clauses, theory.literals, base.known.program)
    try:
        known = _continued(theory, program, base.known.structure, set(base.known.suspect))
        saturate(known, fresh_depth=1, shift=True)
    except Clash as clash:
        raise InconsistentError(_about(theory, base.known.structure, clash.nodes)) from None
    return known


def rebuild(theory: Theory, base: Models, tableau: Tableau, effort: Effort) -> Models:
    """For a theory that extends the one of `base`. It goes on from that one's model where it can."""
    known = extend_known(theory, base)
    try:
        if Builder.RULES not in base.used:
            return _by_tableau(
                theory, known, relevant(theory, known.structure.named_facts()), tableau, effort
            )
        starts = [known]
        if base.by_rules and not theory.groups:
            starts.insert(0, _continued(theory, known.program, base.parts[0], set()))
            starts[0].run()
    except Clash:
        starts = [known]
    return _complete(theory, known, starts, Builder.AUTO, tableau, effort, silent)


def grow(
    theory: Theory,
    base: Models,
    facts: FactSet,
    same: Ids,
    different: Ids,
    builder: Builder,
    tableau: Tableau,
) -> Models:
    """For more facts. Only a clash in the known facts, or in the tableau, is an inconsistency."""

    def with_facts(closure: Closure) -> Closure:
        closure.structure.separate(np.column_stack(unpack(different)).ravel(), np.full(len(different), 2))
        closure.equate(*unpack(same))
        closure.add_all(facts)
        closure.run()
        return closure

    known = base.known.copy()
    try:
        saturate(with_facts(known), fresh_depth=1, shift=True)
    except Clash as clash:
        raise InconsistentError(_about(theory, known.structure, clash.nodes)) from None
    if Builder.RULES not in base.used:
        return _by_tableau(theory, known, relevant(theory, known.structure.named_facts()), tableau, Effort())
    starts = [known]
    if base.by_rules and base.parts[0].facts != base.known.structure.facts:
        with suppress(Clash):  # it rests on an earlier choice, so the model is built anew
            starts.insert(0, with_facts(Closure(known.program, base.parts[0].copy())))
    return _complete(theory, known, starts, builder, tableau, Effort(), silent)


def _continued(theory: Theory, program: Program, structure: Structure, suspect: set[object]) -> Closure:
    closure = Closure(program, structure.copy(), (clause for clause in program.open if clause in suspect))
    _separate(closure.structure, theory, NO_IDS)
    closure.add_all(_stated(theory, {}))
    closure.adopt(program.own)
    return closure


def _stated(theory: Theory, facts: FactSet) -> dict[Predicate, Relation]:
    stated = dict(facts)
    for predicate, members in theory.facts.items():
        stated[predicate] = stated.get(predicate, EMPTY) | members
    named = [members.keys for members in theory.facts.values()] + [np.array(group) for group in theory.groups]
    stated[EVERYTHING] = stated.get(EVERYTHING, EMPTY) | Relation.of_all(keys for keys in named if len(keys))
    if not len(stated[EVERYTHING]) and theory.base is None:
        stated[EVERYTHING] = Relation(np.array([HUB]))
    return stated


def _separate(structure: Structure, theory: Theory, pairs: Ids) -> None:
    groups = [group for group in theory.groups if len(group) > 1]
    members = np.concatenate([np.column_stack(unpack(pairs)).ravel(), *map(np.array, groups)])
    structure.separate(members, np.array([2] * len(pairs) + [len(group) for group in groups], dtype=np.int64))


def _complete(
    theory: Theory,
    known: Closure,
    starts: list[Closure],
    builder: Builder,
    tableau: Tableau,
    effort: Effort,
    progress: Progress,
) -> Models:
    progress("Searching for a model")
    started = time.perf_counter()
    for start in starts:
        try:
            return Models(
                known, (find_model(theory, start.copy()),), (Builder.RULES,), time.perf_counter() - started
            )
        except GaveUp as error:
            trouble, reason = error.nodes, str(error)
    if builder is Builder.RULES:
        raise ReasoningError(
            f"The rules found no model: {reason}. Use --premodel auto to fall back on the tableau."
        )

    parts = Parts(theory, known.structure.facts)
    hard, easy = EMPTY, None
    for _ in range(_HARD_PARTS_TRIED):
        hard |= parts.around(trouble)
        if not len(trouble) or not len(rest := parts.everything - hard):
            break
        try:
            easy = find_model(theory, Closure(known.program, known.structure.restricted(rest), known.suspect))
            break
        except GaveUp as error:
            trouble = error.nodes
    progress("Building a model with HermiT")
    facts = relevant(theory, known.structure.named_facts())
    found = _by_tableau(theory, known, facts if easy is None else among(theory, facts, hard), tableau, effort)
    return (
        found
        if easy is None
        else replace(found, parts=(easy, *found.parts), used=(Builder.RULES, Builder.TABLEAU))
    )


def _by_tableau(theory: Theory, known: Closure, facts: FactSet, tableau: Tableau, effort: Effort) -> Models:
    started = time.perf_counter()
    reading = tableau.model(theory, Abox(facts), effort)
    if reading is None:
        raise InconsistentError(f"{_INCONSISTENT}.")
    seconds = time.perf_counter() - started
    known.add_all(facts if not len(known.structure[EVERYTHING]) else {})
    known.add_all(reading.certain)
    known.equate(*unpack(reading.certainly_same))
    known.run()
    return Models(known, (as_structure(reading, known.structure),), (Builder.TABLEAU,), seconds)


def as_structure(reading: Reading, known: Structure) -> Structure:
    """The tableau's pre-model, with the known edges that it was not given."""
    model = Structure(aliases=known.aliases.joined(*unpack(reading.same)))
    sources: tuple[Mapping[Predicate, Relation], ...] = (reading.facts, known.named_facts())
    for predicate in {one for source in sources for one in source} - {IN_GROUP}:
        keys = np.concatenate([source.get(predicate, EMPTY).keys for source in sources])
        model.facts[predicate] = Relation.of(model.represented(predicate, keys))
    return model


def _about(theory: Theory, structure: Structure, nodes: Ids) -> str:
    named = Relation.of(structure.with_ancestors(nodes[nodes < HUB + 1 + len(structure.parents)])).keys
    names = [theory.literals.terms.text_of(node) for node in named[named < HUB][:4].tolist()]
    return f"{_INCONSISTENT}, at {', '.join(names)}." if names else f"{_INCONSISTENT}."
