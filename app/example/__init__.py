"""The ontology that is served when no files are named, and a first query for it."""

from pathlib import Path

ONTOLOGY = Path(__file__).with_name("wood.ttl")
QUERY = "PREFIX : <http://example.org/wood#> SELECT ?tree { ?tree a :RestlessTree }"


def curl_line(url: str) -> str:
    """Double quotes work in the shells of Windows too."""
    return f'curl {url}/sparql -H "Accept: text/csv" --data-urlencode "query={QUERY}"'
