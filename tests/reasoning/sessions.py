"""Opens a session on a few axioms in functional syntax, and reads entailed facts off it by short names."""

import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np

from reasoning import closures
from reasoning.atoms import Table, Variable
from reasoning.builders import Builder
from reasoning.loading import LoadOptions, load
from reasoning.owl.vocabulary import OWL, XSD
from reasoning.premodel import Effort, Predicate
from reasoning.relation import unpack
from reasoning.session import Session
from reasoning.unstored import UnstoredAtom

BASE = "http://example.org/"
BUILDERS = (Builder.AUTO, Builder.TABLEAU)
_PREFIXES = {
    "": BASE,
    "owl": OWL.base,
    "xsd": XSD.base,
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
}


def opened(axioms, builder=Builder.AUTO):
    prefixes = "".join(f"Prefix({name}:=<{base}>)\n" for name, base in _PREFIXES.items())
    return _open("case.ofn", f"{prefixes}Ontology({axioms})", builder)


def opened_turtle(triples, builder=Builder.AUTO):
    prefixes = "".join(f"@prefix {name}: <{base}> .\n" for name, base in _PREFIXES.items())
    return _open("case.ttl", prefixes + triples, builder)


def storing_no_closure():
    return patch.multiple(closures, STORED_PAIRS=0, STORED_PER_EDGE=0)


def _open(name, text, builder):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        path.write_text(text, encoding="utf-8")
        dataset = load([path], LoadOptions(offline=True))
    return Session(dataset.terms, dataset.default, builder)


def predicate(session, name, arity):
    (term,) = session.terms.intern([OWL.sameAs if name == "sameAs" else f"<{BASE}{name}>"])
    return Predicate(term, arity)


def members(session, name, effort=None):
    ids = session.premodel.aliases.members(_entailed(session, predicate(session, name, 1), effort))[1]
    return set(_short(session, ids))


def pairs(session, name, effort=None, backwards=False):
    if relation := session.unstored.get(predicate(session, name, 2).term):
        x, y, everyone = Variable("x"), Variable("y"), session.ontology.individuals.keys
        given = Table({y if backwards else x: everyone}, len(everyone))
        found = UnstoredAtom(relation, x, y).solve(given, effort or Effort()).columns
        return set(zip(_short(session, found[x]), _short(session, found[y]), strict=True))
    firsts, seconds = unpack(_entailed(session, predicate(session, name, 2), effort))
    rows, firsts = session.premodel.aliases.members(firsts)
    rows, seconds = session.premodel.aliases.members(seconds[rows])
    return set(zip(_short(session, firsts[rows]), _short(session, seconds), strict=True))


def _entailed(session, about, effort):
    bounds = session.premodel.bounds(about)
    possible = bounds.possible.keys
    settled = possible[session.settle(about, possible, effort or Effort())]
    return np.concatenate((bounds.known.keys, settled))


def _short(session, ids):
    texts = session.terms.texts.gather(ids)
    return [text.replace(BASE, "").replace(XSD.base, "").replace("<", "").replace(">", "") for text in texts]
