"""The OpenAPI description. The routes read their requests by hand, so a test holds it to them."""

from collections.abc import Iterable, Mapping
from importlib.metadata import version
from typing import Any

from app.engine import Exactness
from app.results import Format
from app.settings import Answers, Entailment, Settings

_Json = dict[str, Any]

_TEXT: _Json = {"type": "string"}
_TEXTS: _Json = {"type": "array", "items": _TEXT}
_COUNT: _Json = {"type": "integer"}
_TRUTH: _Json = {"type": "boolean"}
_FORM = "application/x-www-form-urlencoded"

_ERRORS = {
    400: "Bad syntax, or a bad parameter.",
    401: "The token is missing or wrong.",
    403: "The endpoint is read-only, or the request comes from a web page.",
    404: "There is no such graph.",
    406: "No acceptable format suits the result.",
    409: "A graph has no model.",
    413: "The body is too large.",
    415: "The body's media type, charset or coding is not supported.",
    422: "It cannot be answered within the limits, or by the reasoner.",
    502: "A SERVICE call or a LOAD was refused or failed.",
    503: "The time limit was reached, or the server is busy.",
    507: "The store could not be written.",
}


def _one_of(choices: Iterable[str]) -> _Json:
    return {"type": "string", "enum": list(choices)}


def _object(required: _Json, optional: _Json | None = None) -> _Json:
    return {"type": "object", "required": list(required), "properties": required | (optional or {})}


_AXIOMS: _Json = {"type": "array", "items": _object({"text": _TEXT, "file": {"type": ["string", "null"]}})}
_SCHEMAS = {
    "Error": _object(
        {"error": _TEXT, "message": _TEXT}, {"line": _COUNT, "column": _COUNT, "axioms": _AXIOMS}
    ),
    "Explanation": _object(
        {
            "planner": _TEXT,
            "rows": _COUNT,
            "steps": {"type": "array", "items": {"type": "object"}},
            "facts_checked": _COUNT,
            "tableau_runs": _COUNT,
            "facts_derived": _COUNT,
            "answers": _one_of(Exactness),
            "doubts": _TEXTS,
        }
    ),
    "Reasons": _object({"entailed": _TRUTH, "axioms": _AXIOMS}, {"notes": _TEXTS}),
    "Stats": _object(
        {
            "triples": _COUNT,
            "terms": _COUNT,
            "builder": {"type": ["string", "null"]},
            "complete": _TRUTH,
            "warnings": _TEXTS,
        }
    ),
    "Health": _object({"status": {"const": "ok"}}),
}

_QUERYING: _Json = {
    "query": {**_TEXT, "description": "A SPARQL 1.1 query."},
    "default-graph-uri": {**_TEXTS, "description": "Replaces the query's FROM."},
    "named-graph-uri": {**_TEXTS, "description": "Replaces the query's FROM NAMED."},
    "planner": {**_TEXT, "description": "The name of the planner that orders the atoms."},
    "entailment": {**_one_of(Entailment), "description": "With simple, match the asserted triples only."},
    "answers": {**_one_of(Answers), "description": "With known, leave out what would need a check."},
    "timeout": {"type": "number", "exclusiveMinimum": 0, "description": "Lowers the time limit, in seconds."},
}
_FORMATTING: _Json = {
    name: {**_TEXT, "description": "A format's name, extension or media type. It overrides Accept."}
    for name in ("format", "output", "results")
}
_UPDATING: _Json = {
    "using-graph-uri": {**_TEXTS, "description": "Stands for the update's USING."},
    "using-named-graph-uri": {**_TEXTS, "description": "Stands for the update's USING NAMED."},
    **{name: _QUERYING[name] for name in ("planner", "entailment", "timeout")},
}
_NAMING: _Json = {
    "graph": {**_TEXT, "description": "The IRI of a named graph."},
    "default": {**_TEXT, "description": "With any value or none, it names the default graph."},
}
_WRITING_ERRORS = (400, 401, 403, 409, 422, 503, 507)
_BINDING: _Json = {"bindings": {**_TEXT, "description": "The row to explain, as in a JSON result."}}
_ANSWERS = {
    "Scops-Answers": {"description": "How far a query's answer is exact.", "schema": _one_of(Exactness)}
}


def document(settings: Settings) -> _Json:
    results = {each.media_type: _Json() for each in Format}
    answer = {"description": "The result.", "headers": _ANSWERS, "content": results}
    metrics = {"description": "Prometheus's text format.", "content": {"text/plain": {}}}
    itself = {"description": "This document.", "content": {"application/json": {}}}
    paths = {
        "/sparql": _or_updating(_querying("Answer a query", answer, _FORMATTING, describes=True)),
        "/update": {"post": _updating()},
        "/graphs": _graphs(_in_url(_NAMING)),
        "/graphs/{path}": _graphs([{"name": "path", "in": "path", "required": True, "schema": _TEXT}]),
        "/explain": _querying("Tell how a query ran", {**_json("Explanation"), "headers": _ANSWERS}, {}),
        "/why": _querying("Give the axioms from which a solution follows", _json("Reasons"), _BINDING),
        "/stats": {"get": _operation("Describe the data", {200: _json("Stats")}, 401, 503)},
        "/health": {"get": {**_operation("Say that it is up", {200: _json("Health")}), "security": []}},
        "/metrics": {"get": _operation("Give the metrics", {200: metrics}, 401)},
        "/openapi.json": {"get": _operation("Describe the routes", {200: itself}, 401, 503)},
    }
    schemes = {name: {"type": "http", "scheme": name} for name in ("bearer", "basic")}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Scops",
            "summary": "A SPARQL 1.1 endpoint with exact OWL 2 Direct Semantics answers",
            "version": version("scops"),
        },
        "servers": [{"url": settings.prefix or "/"}],
        "security": _TOKEN if settings.token else [],
        "paths": paths,
        "components": {"schemas": _SCHEMAS, "securitySchemes": schemes},
    }


_TOKEN: list[_Json] = [{"bearer": []}, {"basic": []}]


def _json(schema: str, description: str | None = None) -> _Json:
    content = {"application/json": {"schema": {"$ref": f"#/components/schemas/{schema}"}}}
    return {"description": description or f"{schema}.", "content": content}


def _operation(summary: str, successes: Mapping[int, _Json], *errors: int) -> _Json:
    responses = {**successes, **{status: _json("Error", _ERRORS[status]) for status in sorted(errors)}}
    return {"summary": summary, "responses": {str(status): each for status, each in responses.items()}}


def _in_url(parameters: _Json, required: Iterable[str] = ()) -> list[_Json]:
    return [
        {"name": name, "in": "query", "required": name in required, "schema": schema}
        | {"description": schema["description"]}
        for name, schema in parameters.items()
    ]


def _querying(summary: str, success: _Json, own: _Json, describes: bool = False) -> _Json:
    """The three forms of the protocol's query operation."""
    others = {name: schema for name, schema in (_QUERYING | own).items() if name != "query"}
    errors = (400, 401, 409, 422, 502, 503, *([406] if describes else []))
    form = _object({"query": _QUERYING["query"]}, others)
    content = {_FORM: {"schema": form}, "application/sparql-query": {"schema": _TEXT}}
    return {
        "get": {
            **_operation(
                summary + (", or with none describe the service" * describes), {200: success}, *errors
            ),
            "parameters": _in_url(_QUERYING | own, () if describes else ["query"]),
        },
        "post": {
            **_operation(summary, {200: success}, *errors, 413, 415),
            "parameters": _in_url(others),
            "requestBody": {"required": True, "content": content},
        },
    }


def _updating() -> _Json:
    form = _object({"update": {**_TEXT, "description": "A SPARQL 1.1 update."}}, _UPDATING)
    content = {_FORM: {"schema": form}, "application/sparql-update": {"schema": _TEXT}}
    done = {204: {"description": "The change is durable.", "headers": _ANSWERS}}
    return {
        **_operation("Apply an update", done, *_WRITING_ERRORS, 413, 415, 502),
        "security": _TOKEN,
        "parameters": _in_url(_UPDATING),
        "requestBody": {"required": True, "content": content},
    }


def _or_updating(querying: _Json) -> _Json:
    """A POST to the endpoint may also hold an update."""
    post, update = querying["post"], _updating()
    ours, theirs = (operation["requestBody"]["content"] for operation in (post, update))
    either = {"schema": {"anyOf": [ours[_FORM]["schema"], theirs[_FORM]["schema"]]}}
    parameters = {each["name"]: each for each in (*post["parameters"], *update["parameters"])}
    merged = {
        "summary": "Answer a query, or apply an update",
        "responses": update["responses"] | post["responses"],
        "parameters": list(parameters.values()),
        "requestBody": {"required": True, "content": ours | theirs | {_FORM: either}},
    }
    return querying | {"post": merged}


def _graphs(parameters: list[_Json]) -> _Json:
    """The Graph Store Protocol."""
    content = {each.media_type: _Json() for each in Format.for_form("CONSTRUCT")}
    changed = {204: {"description": "The change is durable."}}
    written = {201: {"description": "The graph was created."}, **changed}
    sending = {"security": _TOKEN, "requestBody": {"required": True, "content": content}}
    triples = {200: {"description": "The asserted triples.", "content": content}}
    operations = {
        "get": _operation("Give a graph", triples, 400, 401, 404, 406, 503),
        "put": _operation("Replace a graph", written, *_WRITING_ERRORS, 413, 415) | sending,
        "post": _operation("Add to a graph, or create one", written, *_WRITING_ERRORS, 413, 415) | sending,
        "delete": _operation("Drop a graph", changed, *_WRITING_ERRORS, 404) | {"security": _TOKEN},
    }
    return {method: {**operation, "parameters": parameters} for method, operation in operations.items()}
