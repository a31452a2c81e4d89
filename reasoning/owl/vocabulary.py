"""The reserved vocabulary, spelled as term texts."""


class Namespace:
    """`OWL.Thing` is the text `<http://www.w3.org/2002/07/owl#Thing>`."""

    def __init__(self, base: str) -> None:
        self.base = base

    def __getattr__(self, name: str) -> str:
        if name.startswith("_"):
            raise AttributeError(name)
        text = f"<{self.base}{name}>"
        setattr(self, name, text)
        return text

    def all(self, names: str) -> frozenset[str]:
        """The terms with these names, which spaces separate."""
        return frozenset(f"<{self.base}{name}>" for name in names.split())


RDF = Namespace("http://www.w3.org/1999/02/22-rdf-syntax-ns#")
RDFS = Namespace("http://www.w3.org/2000/01/rdf-schema#")
OWL = Namespace("http://www.w3.org/2002/07/owl#")
XSD = Namespace("http://www.w3.org/2001/XMLSchema#")
SWRL = Namespace("http://www.w3.org/2003/11/swrl#")

_RESERVED = tuple(f"<{namespace.base}" for namespace in (RDF, RDFS, OWL, XSD, SWRL))

ANNOTATION_PROPERTIES = RDFS.all("label comment seeAlso isDefinedBy") | OWL.all(
    "versionInfo deprecated priorVersion backwardCompatibleWith incompatibleWith"
)
BUILT_IN_DATATYPES = (
    RDFS.all("Literal") | RDF.all("PlainLiteral langString XMLLiteral HTML JSON") | OWL.all("real rational")
)


def is_reserved(text: str) -> bool:
    return text.startswith(_RESERVED)


def is_built_in_datatype(text: str) -> bool:
    return text in BUILT_IN_DATATYPES or text.startswith(f"<{XSD.base}")
