"""The classes and properties that a query reads, where that can be told from its text."""

from collections.abc import Iterator

from app.regime.ontologies import SCOPS
from app.regime.translation import SESAME
from app.sparql import algebra as a
from app.sparql.scope import walk
from app.sparql.source import Term, TriplePattern
from reasoning.owl.vocabulary import ANNOTATION_PROPERTIES, OWL, RDF, is_reserved


def names_read(query: a.Query) -> frozenset[Term] | None:
    """None if it can read any: by a variable class or property, a schema pattern, or DESCRIBE."""
    found: set[Term | None] = {None} if query.form == "DESCRIBE" else set()
    for node in walk(query.pattern):
        if isinstance(node, a.Bgp):
            found.update(map(_of_triple, node.triples))
        elif isinstance(node, a.PathPattern):
            found.update(name and _of_property(name) for name in _steps(node.path))
    return None if None in found else frozenset(filter(None, found))


def asks_for_direct(query: a.Query) -> bool:
    """Whether it asks for the nearest classes, which a missing fact can make wrong."""
    nodes = list(walk(query.pattern))
    plain = {triple.predicate for node in nodes if isinstance(node, a.Bgp) for triple in node.triples}
    steps = {name for node in nodes if isinstance(node, a.PathPattern) for name in _steps(node.path)}
    return not (plain | steps).isdisjoint((SESAME.directType, SESAME.directSubClassOf))


def _of_triple(triple: TriplePattern) -> Term | None:
    if triple.predicate != RDF.type:
        return _of_property(triple.predicate) if isinstance(triple.predicate, str) else None
    name = triple.object
    is_class = isinstance(name, str) and name.startswith("<") and (name == OWL.Thing or not is_reserved(name))
    return str(name) if is_class else None


def _of_property(name: Term) -> Term | None:
    is_special = is_reserved(name) or name[1:].startswith((SESAME.base, SCOPS.base))
    return name if name in ANNOTATION_PROPERTIES or name == OWL.sameAs or not is_special else None


def _steps(path: a.Path) -> Iterator[Term | None]:
    """The properties in a path. None stands for any."""
    match path:
        case str():
            yield path
        case a.InversePath(inner) | a.RepeatedPath(inner):
            yield from _steps(inner)
        case a.SequencePath(parts) | a.AlternativePath(parts):
            for part in parts:
                yield from _steps(part)
        case a.NegatedPropertySet():
            yield None
