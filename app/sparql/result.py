"""What a query returns. Terms stay ids until they are written."""

from dataclasses import dataclass

from app.sparql.lexicon import Lexicon
from app.sparql.source import Term
from reasoning.terms import Ids


@dataclass(frozen=True, eq=False)
class SelectResult:
    variables: tuple[str, ...]
    """Names without `?`."""
    columns: tuple[Ids, ...]
    """One for each variable, negative where it is unbound."""
    rows: int
    lexicon: Lexicon

    def texts(self) -> list[tuple[Term | None, ...]]:
        """The rows as term texts, None where unbound."""
        return _texts(self.columns, self.lexicon) if self.columns else [()] * self.rows


@dataclass(frozen=True)
class AskResult:
    value: bool

    @property
    def rows(self) -> int:
        return int(self.value)


@dataclass(frozen=True, eq=False)
class GraphResult:
    """Distinct triples, with those of one subject together."""

    columns: tuple[Ids, Ids, Ids]
    """Subjects, predicates and objects."""
    lexicon: Lexicon

    @property
    def rows(self) -> int:
        return len(self.columns[0])

    def texts(self) -> list[tuple[Term | None, ...]]:
        """The triples as term texts."""
        return _texts(self.columns, self.lexicon)


Result = SelectResult | AskResult | GraphResult


def _texts(columns: tuple[Ids, ...], lexicon: Lexicon) -> list[tuple[Term | None, ...]]:
    return list(zip(*map(lexicon.spell, columns), strict=True))
