"""Small inputs and queries for the tests that run the real command."""

WOOD = "http://example.org/wood#"
ASH, OAK = WOOD + "ash", WOOD + "oak"
RESTLESS = f"SELECT ?tree {{ ?tree a <{WOOD}RestlessTree> }}"

PREFIXES = """\
PREFIX : <urn:x:>
PREFIX owl: <http://www.w3.org/2002/07/owl#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
"""
CLASH = ":A owl:disjointWith :B . :x a :A, :B ."


def saved(path, triples):
    """Writes Turtle or TriG under `PREFIXES`, which take the first three lines."""
    path.write_text(PREFIXES + triples, encoding="utf-8")
    return path
