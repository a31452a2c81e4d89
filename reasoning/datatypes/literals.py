"""The literals of one graph, numbered by value."""

import copy
import threading
from collections.abc import Iterable

import numpy as np
import polars as pl

from reasoning.datatypes.ranges import contains, value_of
from reasoning.datatypes.values import INTEGER_BOUNDS, canonical, parse
from reasoning.deadline import checkpoint, holding
from reasoning.errors import ReasoningError
from reasoning.owl.expressions import ANY_VALUE, DataNot, DataRange, Datatype
from reasoning.owl.vocabulary import XSD
from reasoning.partition import Partition
from reasoning.relation import EMPTY, Relation
from reasoning.terms import Ids, Kind, Mask, Terms

MOST_ADDED = 1_000_000
"""Ids are never given back, so this many values may be numbered that the data lacks."""
MOST_SAMPLES = 100_000
"""Past this many, witnesses make do with the values that have ids."""

_RANGES_REMEMBERED = 4096
_BLOCK = 4096


class Literals:
    """One literal represents each value, and only representatives occur in facts."""

    def __init__(self, terms: Terms, ids: Ids) -> None:
        """`ids` are the sorted literals of the data."""
        self.terms = terms
        self.asserted = Relation(ids)
        texts = terms.texts.gather(ids)
        typed = pl.DataFrame({"id": ids, "text": texts}).filter(texts.str.ends_with(">"))
        typed = typed.with_columns(canonical=_canonical_texts(typed["text"]))
        self.ill_typed = Relation(typed.filter(pl.col("canonical").is_null())["id"].to_numpy())
        odd = typed.filter(pl.col("canonical") != pl.col("text"))
        usual = terms.ids_of(odd["canonical"])
        first = odd.select(pl.col("id").min().over("canonical"))["id"].to_numpy()
        chosen = np.where(usual >= 0, usual, first)
        moved = chosen != odd["id"].to_numpy()
        self.aliases = Partition(odd["id"].to_numpy()[moved], chosen[moved])
        self._unusual = odd.select("canonical", id=pl.Series(chosen)).unique("canonical")
        self._tested: dict[DataRange, tuple[Relation, Relation]] = {}
        self._lock = threading.Lock()
        self.added = 0
        """The values that `add` has numbered. A long one counts as several."""

    def with_more(self, ids: Relation) -> "Literals | None":
        """None unless each new literal is well-typed, canonical, and the only spelling of its value."""
        if self.ill_typed.contains(ids.keys).any():
            return None
        new = ids - self.asserted
        for literal, text in zip(new.keys.tolist(), self.terms.texts.gather(new.keys), strict=True):
            if text.endswith(">") and ((value := parse(text)) is None or canonical(value) != text):
                return None
            if len(self._unusual) and self.find(text) != literal:
                return None
        grown = copy.copy(self)
        grown.asserted = self.asserted.plus(new)
        return grown

    def is_literal(self, node: int) -> bool:
        return 0 <= node < len(self.terms) and bool(self.terms.kinds[node] == Kind.LITERAL)

    def find(self, text: str) -> int | None:
        """The representative of a literal's value, or for an ill-typed literal itself, if it has an id."""
        if (value := parse(text)) is None:
            return self.terms.id_of(text)
        usual = canonical(value)
        if len(self._unusual) and (row := self._unusual["canonical"].index_of(usual)) is not None:
            return int(self._unusual["id"][row])
        return self.terms.id_of(usual)

    def number(self, text: str) -> int:
        """The representative of a well-typed literal's value, which is given an id if it has none."""
        found = self.find(text)
        return self.add([canonical(value_of(text))])[0] if found is None else found

    def add(self, texts: Iterable[str]) -> list[int]:
        """The ids of canonical literals, numbering those that are new."""
        wanted = list(texts)
        new = sum(1 + len(text) // 100 for text in wanted if self.terms.id_of(text) is None)
        if new and self.added + new > MOST_ADDED:
            raise ReasoningError(
                f"Class expressions have brought over {MOST_ADDED:,} values that the data lacks. "
                "Test the value with a FILTER, or restart the server."
            )
        self.added += new
        return self.terms.intern(wanted)

    def within(self, data_range: DataRange, ids: Ids) -> Mask:
        if data_range == ANY_VALUE:
            return np.ones(len(ids), dtype=bool)
        if isinstance(data_range, DataNot):
            return ~self.within(data_range.operand, ids)
        with holding(self._lock):
            tested, inside = self._tested.get(data_range, (EMPTY, EMPTY))
            if len(new := Relation.of(ids[~tested.contains(ids)])):
                inside = inside.plus(Relation(new.keys[self._test(data_range, new.keys)]))
                if len(self._tested) >= _RANGES_REMEMBERED:
                    self._tested.clear()
                self._tested[data_range] = tested.plus(new), inside
        return inside.contains(ids)

    def _test(self, data_range: DataRange, ids: Ids) -> Mask:
        texts = self.terms.texts.gather(ids)
        inside = np.zeros(len(ids), dtype=bool)
        if isinstance(data_range, Datatype) and not data_range.facets:
            suffix = '"' if data_range.name == XSD.string else f"^^{data_range.name}"
            inside |= texts.str.ends_with(suffix).to_numpy()
        rest = np.flatnonzero(~inside)
        for start in range(0, len(rest), _BLOCK):
            checkpoint()
            block = rest[start : start + _BLOCK]
            inside[block] = [contains(data_range, value_of(text)) for text in texts.gather(block)]
        return inside


def _canonical_texts(texts: pl.Series) -> pl.Series:
    """Null where a literal is ill-typed. Integers, the bulk of typed data, are done in columns."""
    parts = texts.str.extract_groups(r'^"(?<digits>[+-]?[0-9]{1,18})"\^\^(?<datatype><.*>)$').struct.unnest()
    number = parts["digits"].cast(pl.Int64)
    lowest, highest = (
        parts["datatype"].replace_strict(
            {name: int(max(-(10**18), min(10**18, bounds[side]))) for name, bounds in INTEGER_BOUNDS.items()},
            default=None,
            return_dtype=pl.Int64,
        )
        for side in (0, 1)
    )
    rest = (~((number >= lowest) & (number <= highest)).fill_null(False)).arg_true()
    spelled = '"' + number.cast(pl.String) + f'"^^{XSD.integer}'
    others = [value and canonical(value) for value in map(parse, texts.gather(rest))]
    return spelled.scatter(rest, pl.Series(others, dtype=pl.String)) if len(rest) else spelled
