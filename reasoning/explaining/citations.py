"""Axioms as people are shown them: each with its text and its file."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reasoning.dataset import Triples
from reasoning.errors import Citation
from reasoning.explaining.manchester import Manchester
from reasoning.explaining.short_names import ShortNames
from reasoning.owl.axioms import MainTriple
from reasoning.owl.omissions import Omission
from reasoning.owl.ontology import Ontology
from reasoning.owl.vocabulary import OWL
from reasoning.terms import Terms

_TERM = re.compile(r"<[^<>\s]+>|(_:\w+)")
_LONGEST = 1_000


@dataclass(frozen=True, eq=False)
class Provenance:
    """Where a graph came from."""

    parts: Sequence[Triples] = ()
    """The graph as it was loaded. A triple that none of them has is cited with no file."""
    locations: Sequence[str] = ()
    """Those of `Dataset.documents`."""
    prefixes: Mapping[str, str] = field(default_factory=dict)


class Citations:
    def __init__(self, terms: Terms, ontology: Ontology, provenance: Provenance) -> None:
        self._terms, self._ontology, self._provenance = terms, ontology, provenance
        self.short = ShortNames(terms, provenance.prefixes)

    def of(self, triples: Iterable[MainTriple], *, definitions: bool = True) -> tuple[Citation, ...]:
        """With `definitions`, those of the datatypes that the axioms name come after them."""
        schema = self._ontology.schema
        writer = Manchester(schema, self.short)
        texts = {triple: writer.axiom(*triple) for triple in triples}
        while definitions:
            datatypes = [name for name in writer.named if name in self._ontology.signature.datatypes]
            defining = [
                (name, OWL.equivalentClass, body)
                for name in datatypes
                for body in schema.about(name).get(OWL.equivalentClass, ())
            ]
            definitions = any(triple not in texts for triple in defining)
            texts |= {triple: writer.axiom(*triple) for triple in defining}
        return tuple(map(Citation, texts.values(), self._files(list(texts))))

    def warnings(self, omissions: Sequence[Omission]) -> list[str]:
        triples = list(dict.fromkeys(one.triple for one in omissions))
        cited = dict(zip(triples, self.of(triples, definitions=False), strict=True))
        return [self._warning(one, cited[one.triple]) for one in omissions]

    def _warning(self, omission: Omission, citation: Citation) -> str:
        cause = _TERM.sub(lambda found: "a blank node" if found[1] else self.short(found[0]), omission.cause)
        text = citation.text if len(citation.text) <= _LONGEST else citation.text[:_LONGEST] + "…"
        place = "" if citation.file is None else f"{citation.file}: "
        alike = f" The same goes for {omission.alike:,} more." if omission.alike else ""
        return f"{place}`{text}` {omission.outcome}: {cause}.{alike}"

    def _files(self, triples: Sequence[MainTriple]) -> list[str | None]:
        numbered = [(subject, self._terms.id_of(predicate), target) for subject, predicate, target in triples]
        columns = np.array(numbered, dtype=np.int64).reshape(-1, 3).T
        documents = np.full(len(triples), -1)
        for part in self._provenance.parts:
            if part.origins is not None:
                rows = part.positions(*columns)
                found = (rows >= 0) & (documents < 0)
                documents[found] = part.origins[rows[found]]
        return [None if at < 0 else self._provenance.locations[at] for at in documents.tolist()]
