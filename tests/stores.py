"""Stores for tests: behind a real server, or in this process."""

from app.engine import Options
from app.settings import Entailment, Settings
from app.sparql import parse_query
from app.update.evaluation import apply
from app.update.parser import parse_update
from app.update.writer import Writer
from tests.servers import Server

TOKEN = "let me write"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
WOOD = "http://example.org/wood#"
PREFIXES = (
    f"PREFIX : <{WOOD}> PREFIX owl: <http://www.w3.org/2002/07/owl#> "
    "PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> "
)


class WritableServer(Server):
    def __init__(self, folder, *arguments, **options):
        super().__init__("--store", folder, "--update-token", TOKEN, *arguments, **options)

    def update(self, text, **parameters):
        return self.http.post("/update", data={"update": PREFIXES + text, **parameters}, headers=BEARER)

    def change(self, text, **parameters):
        response = self.update(text, **parameters)
        assert response.status_code == 204, response.text

    def holds(self, pattern, **parameters):
        return self.ask(f"{PREFIXES} ASK {{ {pattern} }}", **parameters).json()["boolean"]


def _options(entailment):
    return Options(entailment=entailment and Entailment(entailment))


class Local:
    """An open store with no HTTP around it."""

    def __init__(self, folder, *files, **settings):
        self.writer = Writer(folder, files, Settings(offline=True, **settings))
        self.engine = self.writer.engine

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.writer.close()

    def change(self, text, base=None, entailment=None):
        operations = parse_update(PREFIXES + text, base)
        with self.writer.transaction() as transaction:
            apply(operations, transaction, self.engine, _options(entailment))

    def answer(self, query, version=None, entailment=None):
        return self.engine.answer(parse_query(PREFIXES + query), _options(entailment), version=version)

    def rows(self, query, **options):
        return sorted(self.answer(query, **options).result.texts(), key=repr)

    def holds(self, pattern, **options):
        return self.answer(f"ASK {{ {pattern} }}", **options).result.value

    def quads(self):
        """All that is asserted, by the name of each graph."""
        dataset = self.engine.dataset
        text = dataset.terms.text_of
        graphs = {None: dataset.default} | {text(name): own for name, own in dataset.named.items()}
        return {
            name: set(
                zip(*(map(text, ids) for ids in (own.subjects, own.predicates, own.objects)), strict=True)
            )
            for name, own in graphs.items()
        }
