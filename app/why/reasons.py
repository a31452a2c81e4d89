"""From a query and a row to the axioms behind it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from app.engine import Engine, Options
from app.engine.remote import RemoteCalls
from app.regime.reach import asks_for_direct
from app.settings import Entailment
from app.sparql import Query, QueryError, is_monotone
from app.sparql import algebra as a
from app.sparql.evaluator import Evaluator
from app.sparql.graphs import Graphs
from app.sparql.lexicon import Lexicon
from app.sparql.scope import in_scope
from app.sparql.service import ServiceCaller
from app.sparql.source import Term
from app.why.goals import Goals, asserted_goals
from app.why.tracing import Match, Tracer
from planner.rows import row_limit
from reasoning.atoms import Variable
from reasoning.errors import Citation
from reasoning.progress import Progress, silent

_NOT_COMPARED = "The axioms for each pattern are minimal, but they are too many to look for ones to share."


@dataclass(frozen=True)
class Reasons:
    entailed: bool
    axioms: tuple[Citation, ...] = ()
    solution: Mapping[str, str] = field(default_factory=dict)
    """The solution that is explained, in short names, with the variables that were not projected."""
    notes: tuple[str, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def why(
    engine: Engine, query: Query, bindings: Mapping[str, Term], options: Options, progress: Progress = silent
) -> Reasons:
    with row_limit(engine.settings.max_rows):
        return _reasons(engine, query, bindings, options, progress)


def _reasons(
    engine: Engine, query: Query, bindings: Mapping[str, Term], options: Options, progress: Progress
) -> Reasons:
    source = engine.source(options, progress)
    source.query = query
    lexicon = Lexicon(source.terms)
    graphs = Graphs(source, options.dataset or query.dataset)
    remote = RemoteCalls(engine.settings)
    notes: dict[str, None] = {}
    tracer = Tracer(Evaluator(graphs, lexicon, ServiceCaller(remote, lexicon)), notes)
    pattern = (
        _unprojected(query.pattern, keep_order=not bindings) if query.form == "SELECT" else query.pattern
    )
    wanted = {Variable(name): lexicon.id_of(term) for name, term in bindings.items()}
    if strangers := sorted(variable.name for variable in wanted.keys() - set(in_scope(pattern))):
        raise QueryError(f"A value is given for ?{strangers[0]}, but the query binds no such variable.")

    def doubts() -> list[str]:
        found = [doubt.reason for doubt in (*source.doubts, *remote.doubts)]
        found += ["possible facts were not checked"] if source.record.possible_dropped else []
        return list(dict.fromkeys(found))

    matches: dict[int | None, list[Match]] = defaultdict(list)
    try:
        if (row := tracer.solution(pattern, wanted, query.variables)) is None:
            return Reasons(False, notes=tuple(f"It may yet hold: {one}." for one in doubts()))
        for match in tracer.matches(pattern, row):
            matches[match.graph].append(match)
    except RecursionError:
        raise QueryError("The query is nested too deeply to explain; flatten it.") from None

    if not is_monotone(query) or asks_for_direct(query):
        notes |= {f"It may not hold: {one}.": None for one in doubts()}
    progress("Looking for the axioms")
    axioms: list[Citation] = []
    for graph, found in matches.items():
        base = source.version.bases.get(graphs.parts(graph))
        if source.entailment is Entailment.SIMPLE:
            goals = [goal for match in found for goal in asserted_goals(match, source.terms)]
        else:
            reader = Goals(source.reasoner(base).regime.context)
            goals = [goal for match in found for goal in reader.of(match)]
        explanation = base.explainer.explain(goals)
        axioms += explanation.axioms
        notes |= {} if explanation.minimal else {_NOT_COMPARED: None}
    short = source.version.bases.default.short_names
    solution = {one.name: short(lexicon.text_of(term)) for one, term in row.items() if not a.is_hidden(one)}
    return Reasons(True, tuple(axioms), dict(sorted(solution.items())), tuple(notes))


def _unprojected(pattern: a.Pattern, keep_order: bool) -> a.Pattern:
    """A SELECT without its own modifiers, which only choose among the solutions."""
    for modifier in (a.Slice, a.Distinct, a.Project):
        if isinstance(pattern, a.Slice | a.Distinct | a.Project) and type(pattern) is modifier:
            pattern = pattern.pattern
    return pattern.pattern if isinstance(pattern, a.OrderBy) and not keep_order else pattern
