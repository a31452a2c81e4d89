"""Where it matters that HermiT counts time in milliseconds, while the data's times are finer."""

import polars as pl

from reasoning.builders import Builder
from reasoning.datatypes.ranges import leaves
from reasoning.knowledge import Knowledge
from reasoning.logic.theory import Theory
from reasoning.owl.expressions import DataOneOf
from reasoning.premodel import Predicate
from reasoning.relation import Relation, unpack

_TIME = r'^"([^"]*T[0-9:]{8})(?:\.([0-9]{1,3})([0-9]*))?[^"]*"\^\^<[^>]*#dateTime'


def blurs_times(theory: Theory, knowledge: Knowledge, builder: Builder) -> bool:
    """Whether the tableau may take two times for one, and so decide a fact wrongly."""
    facts, built_by_tableau = knowledge.bounds, Builder.TABLEAU in knowledge.models.used
    if not built_by_tableau and not any(len(one.possible) for one in facts.values()):
        return False
    names = theory.data_properties
    if builder is not Builder.TABLEAU:
        names &= theory.constrained
    pairs = Relation.of_all(facts[one].known.keys for name in names if (one := Predicate(name, 2)) in facts)
    if not len(pairs):
        return False
    subjects, values = unpack(pairs.keys)
    parts = theory.literals.terms.texts.gather(values).str.extract_groups(_TIME)
    seconds, milliseconds, rest = parts.struct.unnest().get_columns()
    is_fine = rest.str.contains("[1-9]").fill_null(False)
    if not is_fine.any():
        return False
    if built_by_tableau or theory.has_safe_rules or _names_a_time(theory):
        return True
    # Only the values of one individual are left to meet each other.
    blurred = pl.DataFrame({"of": subjects, "at": seconds + milliseconds.fill_null("").str.pad_end(3, "0")})
    return (blurred.is_duplicated() & is_fine).any()


def _names_a_time(theory: Theory) -> bool:
    return any(
        "#dateTime" in text
        for data_range in theory.data_ranges()
        for leaf in leaves(data_range)
        for text in (leaf.literals if isinstance(leaf, DataOneOf) else (bound for _, bound in leaf.facets))
    )
