"""The queries with which the workbench introduces the example: each a title, a remark and a text."""

_WOOD = "PREFIX : <http://example.org/wood#>\n"
_RDFS = "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\n"
_OWL = "PREFIX owl: <http://www.w3.org/2002/07/owl#>\n"

TOUR = (
    (
        "Which trees are restless?",
        "No file says so. The oak needs reasoning by cases: press Why? on its row.",
        f"{_WOOD}{_RDFS}\nSELECT ?tree ?name WHERE {{\n"
        "  ?tree a :RestlessTree ;\n        rdfs:label ?name .\n}",
    ),
    (
        "Who is beside whom?",
        "Half of these rows are stated. The others follow because :beside is symmetric.",
        f"{_WOOD}\nSELECT ?bird ?neighbour WHERE {{\n  ?bird :beside ?neighbour .\n}}\nORDER BY ?bird",
    ),
    (
        "What is a scops owl?",
        "Patterns can ask about the ontology too, and get the inferred hierarchy.",
        f"{_WOOD}{_RDFS}\nSELECT ?kind WHERE {{\n  :ScopsOwl rdfs:subClassOf ?kind .\n}}",
    ),
    (
        "Which trees shelter an owl?",
        "A class needs no name: a query can spell one out.",
        f"{_WOOD}{_OWL}\nSELECT ?tree WHERE {{\n  ?tree a [ a owl:Restriction ;\n"
        "            owl:onProperty :shelters ;\n            owl:someValuesFrom :Owl ] .\n}",
    ),
    (
        "How is an answer found?",
        "Open Plan to see the order in which the atoms ran, then compare the planners.",
        f"{_WOOD}\nSELECT ?tree ?bird ?span WHERE {{\n  ?tree a :Tree ;\n        :shelters ?bird .\n"
        "  ?bird :beside ?neighbour ;\n        :wingspanCm ?span .\n  ?neighbour a :Wren .\n}",
    ),
)
