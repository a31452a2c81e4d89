"""Applies operations to a transaction, one after the other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from app.engine import Engine, Exactness, Options
from app.settings import Answers
from app.sparql import SelectResult
from app.sparql import algebra as a
from app.sparql.source import Term
from app.store.contents import GraphName
from app.update import operations as o
from app.update import templates
from app.update.errors import UpdateError
from app.update.transaction import Transaction
from reasoning.dataset import NO_TRIPLES
from reasoning.deadline import checkpoint


def apply(
    operations: Sequence[o.Operation], transaction: Transaction, engine: Engine, options: Options
) -> Exactness:
    """Gives the exactness of the least exact WHERE. `options.dataset` stands for USING."""
    if options.dataset and any(
        isinstance(each, o.DeleteInsert) and (each.within or each.using) for each in operations
    ):
        raise UpdateError(
            "The update has WITH or USING, and the request has using-graph-uri or using-named-graph-uri. "
            "Give the dataset in one way."
        )
    evaluation = _Evaluation(transaction, engine, replace(options, answers=Answers.EXACT))
    for number, operation in enumerate(operations, 1):
        checkpoint()
        try:
            evaluation.apply(operation)
        except UpdateError as error:
            if isinstance(operation, o.Load | o.Clear | o.Create | o.Between) and operation.silent:
                continue
            place = f"Operation {number}: " if len(operations) > 1 else ""
            raise type(error)(f"{place}{error} Nothing was changed.") from None
    return evaluation.exactness


@dataclass(eq=False)
class _Evaluation:
    transaction: Transaction
    engine: Engine
    options: Options
    exactness: Exactness = Exactness.EXACT

    def apply(self, operation: o.Operation) -> None:
        """An operation that raises `UpdateError` has changed nothing."""
        transaction, terms = self.transaction, self.transaction.terms
        match operation:
            case o.InsertData(quads):
                self._change({}, templates.ground(quads, terms, inserting=True))
            case o.DeleteData(quads):
                self._change(templates.ground(quads, terms, inserting=False), {})
            case o.DeleteInsert(delete, insert, _, within):
                solutions = self._solutions(operation)
                self._change(
                    templates.filled(delete, within, solutions, terms, inserting=False),
                    templates.filled(insert, within, solutions, terms, inserting=True),
                )
            case o.Load(document, graph):
                from app.update.fetching import fetch  # the HTTP client is slow to import

                found = fetch(document[1:-1], self.engine.settings).numbered(terms, one_graph=bool(graph))
                for name, triples in found.items():
                    transaction.add(self._name(graph) if name is None else name, triples)
            case o.Clear(graph, _, drop):
                for name in self._targets(graph):
                    if drop:
                        transaction.drop(name)
                    else:
                        transaction.put(name, NO_TRIPLES)
            case o.Create(graph):
                if (name := self._name(graph)) in transaction.graphs:
                    raise UpdateError(f"The graph {graph} exists already. CREATE SILENT allows that.")
                transaction.put(name, NO_TRIPLES)
            case o.Between(how, source, target) if source != target:
                name = self._existing(source)
                write = transaction.add if how is o.Transfer.ADD else transaction.put
                write(self._name(target), transaction.graphs[name])
                if how is o.Transfer.MOVE:
                    transaction.drop(name)

    def _change(self, delete: templates.ByGraph, insert: templates.ByGraph) -> None:
        for name in delete | insert:
            self.transaction.change(
                name, insert=insert.get(name, NO_TRIPLES), delete=delete.get(name, NO_TRIPLES)
            )

    def _solutions(self, operation: o.DeleteInsert) -> SelectResult:
        pattern, dataset = operation.where, operation.using
        if operation.within is not None and dataset is None:
            pattern, dataset = self._within(operation.within, pattern)
        variables = templates.variables_of([*operation.delete, *operation.insert])
        query = a.Query("SELECT", a.Project(pattern, variables), dataset, variables)
        answer = self.engine.answer(query, self.options, version=self.transaction.staged()[1])
        self.exactness = max(self.exactness, answer.exactness, key=list(Exactness).index)
        assert isinstance(answer.result, SelectResult)
        return answer.result

    def _within(self, graph: Term, pattern: a.Pattern) -> tuple[a.Pattern, a.DatasetClause | None]:
        """WITH replaces the default graph and keeps the named ones. One that does not exist is empty."""
        terms, names = self.transaction.terms, [name for name in self.transaction.graphs if name is not None]
        if terms.id_of(graph) in names:
            return a.GraphPattern(graph, pattern), None
        return pattern, a.DatasetClause((), tuple(terms.text_of(name)[1:-1] for name in names))

    def _name(self, graph: Term | None) -> GraphName:
        return None if graph is None else self.transaction.terms.intern([graph])[0]

    def _existing(self, graph: Term | None) -> GraphName:
        name = None if graph is None else self.transaction.terms.id_of(graph)
        if graph is not None and (name is None or name not in self.transaction.graphs):
            raise UpdateError(f"There is no graph {graph}. SILENT allows that.")
        return name

    def _targets(self, graph: Term | o.Every | None) -> list[GraphName]:
        if isinstance(graph, o.Every):
            return [name for name in self.transaction.graphs if name is not None or graph is o.Every.ALL]
        return [self._existing(graph)]
