"""What a graph's patterns are read against: its session, and the reasoners and indexes built on it."""

from collections.abc import Sequence

from app.regime.ontologies import Ontologies
from app.regime.open_facts import OpenFacts
from app.regime.written_forms import WrittenForms
from reasoning.dataset import Document
from reasoning.schema.difference import Difference
from reasoning.schema.instances import Instances
from reasoning.schema.names import Names
from reasoning.schema.prover import Prover
from reasoning.schema.surroundings import Data
from reasoning.schema.taxonomy import Taxonomy
from reasoning.session import Session


class Context:
    """Each part does its work on first use, and is safe to use from several threads."""

    def __init__(self, session: Session, documents: Sequence[Document]) -> None:
        data = Data(session.knowledge)
        self.session = session
        self.names = Names(session.terms, session.ontology)
        self.prover = Prover(data, session.ontology.axioms)
        self.taxonomy = Taxonomy(self.names, data, self.prover)
        self.instances = Instances(session, self.names, self.prover)
        self.difference = Difference(data)
        self.facts = OpenFacts(session, self.names)
        self.written_forms = WrittenForms(session)
        self.ontologies = Ontologies(session, documents)
