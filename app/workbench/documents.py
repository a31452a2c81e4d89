"""The JSON documents that the page asks for. Terms are in the text form of `reasoning.terms`."""

from dataclasses import replace
from importlib import metadata
from typing import Any
from weakref import WeakKeyDictionary

from app.engine import Engine, Options, Version
from app.settings import Entailment
from app.sparql import AskResult, Query, Result, SelectResult, parse_query
from app.sparql.algebra import Slice
from app.workbench.hierarchy import hierarchy
from app.workbench.starters import is_example, starters
from app.workbench.vocabulary import Entity, Vocabulary
from planner.registry import planner_names
from reasoning.owl.vocabulary import RDFS

MOST_CELLS = 1_000_000
MOST_ROWS = 200_000
"""A browser cannot scroll through many more. Downloads have every row."""


class Documents:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._vocabularies: WeakKeyDictionary[Version, Vocabulary] = WeakKeyDictionary()

    def overview(self) -> dict[str, Any]:
        version, settings = self._engine.version, self._engine.settings
        vocabulary = self._vocabulary(version)
        return {
            "version": metadata.version("scops"),
            "example": is_example(version),
            "entailment": settings.entailment,
            "answers": settings.answers,
            "planner": settings.planner,
            "planners": planner_names(),
            "prefixes": vocabulary.prefixes,
            "starters": [
                {"title": title, "remark": remark, "query": query}
                for title, remark, query in starters(version, vocabulary)
            ],
        }

    def names(self) -> list[dict[str, Any]]:
        vocabulary = self._vocabulary(self._engine.version)
        return [vars(each) for each in (*vocabulary.classes, *vocabulary.properties)]

    def classes(self, options: Options) -> dict[str, Any]:
        version = self._engine.version
        return self._tree(version, self._vocabulary(version).classes, RDFS.subClassOf, options)

    def properties(self, options: Options) -> dict[str, Any]:
        version = self._engine.version
        return self._tree(version, self._vocabulary(version).properties, RDFS.subPropertyOf, options)

    def files(self) -> list[dict[str, Any]]:
        dataset = self._engine.dataset
        return [
            {
                "location": each.location,
                "syntax": each.syntax,
                "triples": each.triples,
                "ontology": None if each.ontology is None else dataset.terms.text_of(each.ontology),
                "imports": each.imports,
            }
            for each in dataset.documents
        ]

    def answer(self, query: Query, options: Options) -> dict[str, Any]:
        """The rows and the plan of one run, since a second run would find its checks already made."""
        answer = self._engine.answer(query, options)
        return {"form": query.form, "plan": answer.explanation(), **_table(answer.result)}

    def stated(self, query: Query, options: Options) -> dict[str, Any]:
        """The rows that need no reasoning. The outer LIMIT and OFFSET go, as they would pick other rows."""
        if isinstance(query.pattern, Slice):
            query = replace(query, pattern=query.pattern.pattern)
        return _table(self._engine.answer(query, replace(options, entailment=Entailment.SIMPLE)).result)

    def _vocabulary(self, version: Version) -> Vocabulary:
        if version not in self._vocabularies:
            self._vocabularies[version] = Vocabulary(version, self._engine.settings)
        return self._vocabularies[version]

    def _tree(self, version: Version, entities: list[Entity], below: str, options: Options) -> dict[str, Any]:
        """With `answers=known` it comes at once, and may be a `draft` that checks would add to."""
        query = parse_query(f"SELECT ?lower ?upper {{ ?lower {below} ?upper }}", None)
        answer = self._engine.answer(query, options, version=version)
        assert isinstance(answer.result, SelectResult)
        branches = hierarchy(entities, answer.result.texts())
        return {"draft": answer.record.possible_dropped, "branches": branches}


def _table(result: Result) -> dict[str, Any]:
    if isinstance(result, AskResult):
        return {"variables": [], "columns": [], "rows": result.rows, "shown": result.rows}
    variables = result.variables if isinstance(result, SelectResult) else ("subject", "predicate", "object")
    shown = min(result.rows, MOST_ROWS, MOST_CELLS // max(len(variables), 1))
    columns = [list(result.lexicon.spell(column[:shown])) for column in result.columns]
    return {"variables": variables, "columns": columns, "rows": result.rows, "shown": shown}
