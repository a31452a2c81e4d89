"""The default graph's classes and properties, with their labels, counts and prefixes."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.engine import Version
from app.settings import Answers, Entailment, Settings
from reasoning.dataset import NO_TRIPLES, Triples
from reasoning.owl.ontology import read_ontology
from reasoning.owl.signature import PropertyKind
from reasoning.owl.vocabulary import OWL, RDF, RDFS, XSD, is_reserved
from reasoning.premodel import Predicate
from reasoning.terms import Kind, split_literal

MOST_INVENTED_PREFIXES = 20

_STANDARD = {"rdf": RDF.base, "rdfs": RDFS.base, "owl": OWL.base, "xsd": XSD.base}
_LOCAL = re.compile(r"[A-Za-z0-9_]([\w.-]*[\w-])?")


@dataclass(frozen=True)
class Entity:
    term: str
    kind: str
    """class, object property or data property."""
    label: str | None
    stated: int
    known: int | None
    """Members or pairs. None where they are not stored."""
    possible: int | None
    """None where they are not stored, or no model was built."""


class Vocabulary:
    def __init__(self, version: Version, settings: Settings) -> None:
        base = version.bases.default
        self._terms, self._triples = version.dataset.terms, base.triples
        self._declared = version.dataset.prefixes
        reasoner = base.known_reasoner if settings.answers is Answers.KNOWN else base.reasoner
        self._session = reasoner().session if settings.entailment is Entailment.OWL else None
        ontology = self._session.ontology if self._session else read_ontology(self._terms, base.triples)
        self._labels = self._with(RDFS.label)
        members = np.unique(self._with(RDF.type).objects, return_counts=True)
        stated = dict(zip(*(column.tolist() for column in members), strict=True))
        self.classes = [
            self._entity(Predicate(name, 1), "class", stated.get(name, 0))
            for name in self._own(ontology.classes)
        ]
        kinds = ontology.signature.properties
        self.properties = [
            self._entity(
                Predicate(name, 2), f"{kinds[name].name.lower()} property", base.asserted.count(name)
            )
            for name in self._own(kinds)
            if kinds[name] is not PropertyKind.ANNOTATION
        ]

    @cached_property
    def prefixes(self) -> dict[str, str]:
        """Those of the files, and one for each much used namespace that they give none."""
        found = dict(_STANDARD)
        for name, iri in self._declared.items():
            if iri and name not in found and iri not in found.values():
                found[name] = iri
        used = Counter(_split(each.term)[0] for each in (*self.classes, *self.properties))
        for namespace, _ in used.most_common(MOST_INVENTED_PREFIXES):
            if namespace and namespace not in found.values():
                words = re.findall("[a-z][a-z0-9]*", re.sub(r"\.\w+#$", "", namespace.lower())) or ["ns"]
                names = ("", words[-1], *(f"{words[-1]}{number}" for number in range(2, len(found) + 3)))
                found[next(name for name in names if name not in found)] = namespace
        return found

    def spell(self, term: str) -> tuple[str, str]:
        """An IRI as a query writes it, and the line that declares its prefix."""
        namespace, local = _split(term)
        for name, iri in self.prefixes.items():
            if iri == namespace and _LOCAL.fullmatch(local):
                return f"{name}:{local}", f"PREFIX {name}: <{iri}>\n"
        return term, ""

    def _own(self, names: Iterable[int]) -> list[int]:
        iris = (name for name in names if self._terms.kinds[name] == Kind.IRI)
        return sorted(
            (name for name in iris if not is_reserved(self._terms.text_of(name))), key=self._terms.text_of
        )

    def _with(self, predicate: str) -> Triples:
        name = self._terms.id_of(predicate)
        return NO_TRIPLES if name is None else self._triples.with_predicate(name)

    def _entity(self, predicate: Predicate, kind: str, stated: int) -> Entity:
        term, label = self._terms.text_of(predicate.term), self._label(predicate.term)
        if self._session is None:
            return Entity(term, kind, label, stated, stated, 0)
        if predicate.arity == 2 and predicate.term in self._session.unstored:
            return Entity(term, kind, label, stated, None, None)
        bounds = self._session.premodel.bounds(predicate)
        possible = len(bounds.possible) if self._session.has_model else None
        return Entity(term, kind, label, stated, len(bounds.known), possible)

    def _label(self, name: int) -> str | None:
        """One in English or in no language, if there is a choice."""
        subjects, key = self._labels.subjects, np.uint32(name)
        values = self._labels.objects[subjects.searchsorted(key) : subjects.searchsorted(key, "right")]
        labels = [split_literal(text) for text in map(self._terms.text_of, values) if text.startswith('"')]
        return min(labels, key=lambda each: each[2][:2] not in ("", "en"))[0] if labels else None


def _split(term: str) -> tuple[str, str]:
    iri = term[1:-1]
    end = max(map(iri.rfind, "/#:")) + 1
    return iri[:end], iri[end:]
