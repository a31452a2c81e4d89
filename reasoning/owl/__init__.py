"""OWL 2 axioms and expressions, and how they are read from RDF triples."""
