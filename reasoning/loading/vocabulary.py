"""The namespaces that RDF and OWL build in."""

import functools

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"

STANDARD_PREFIXES = {"rdf": RDF, "rdfs": RDFS, "owl": OWL, "xsd": XSD}
BUILT_IN = (RDF, RDFS, OWL, XSD, SWRL)

_NAMESPACES = STANDARD_PREFIXES | {"swrl": SWRL}


@functools.cache
def term(name: str) -> str:
    """The text of a built-in term, given as `owl:Class`."""
    prefix, _, local = name.partition(":")
    return f"<{_NAMESPACES[prefix]}{local}>"
