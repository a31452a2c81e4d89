"""Kollia and Glimm's experiment: the checks that each planner needs if every step checks its own facts.

A person of unknown sex is a `Man` in HermiT's pre-model here, and was a `Woman` in theirs. So each query is
also asked about `Man`, which has the possible instances that their `Woman` had.
"""

from collections.abc import Iterator, Sequence

from benchmarks.plans.data import Pattern, data_set
from benchmarks.plans.tables import print_table
from planner.counting import CountingKnowledge
from planner.executor import execute
from planner.record import Record
from planner.registry import PLANNERS
from planner.settling import Settling
from reasoning.atoms import FactAtom
from reasoning.builders import Builder

DATA_SET = "uobm3-paper"
QUERIES = ("advised-by-women", "women-sports-fans")


def checks() -> None:
    data = data_set(DATA_SET, Builder.TABLEAU)
    queries = {name: (data.queries / f"{name}.rq").read_text(encoding="utf-8") for name in QUERIES}
    queries |= {f"{name}, of Man": text.replace(":Woman", ":Man") for name, text in queries.items()}
    tableau = [data.pattern(name, text) for name, text in queries.items()]
    print_table("Facts in the tableau's pre-model", ["Atom", "Known", "Possible"], _sizes(tableau))
    rows: list[Sequence[object]]
    rows = [(name, *(_count(each, name, Settling.EAGER) for each in tableau)) for name in PLANNERS]
    rows.append(("any, checking late", *(_count(each, "static", Settling.LATE) for each in tableau)))
    rows.append(("Scops by default", *map(_by_default, queries.values())))
    print_table("Checks", ["Planner", *queries], rows)


def _sizes(patterns: Sequence[Pattern]) -> Iterator[Sequence[object]]:
    knowledge = patterns[0].knowledge
    atoms = (atom for pattern in patterns for atom in pattern.written if isinstance(atom, FactAtom))
    for predicate in dict.fromkeys(atom.predicate for atom in atoms):
        sizes = knowledge.statistics.sizes(predicate)
        yield knowledge.terms.text_of(predicate.term), sizes.known.facts, sizes.possible.facts


def _count(pattern: Pattern, planner: str, settling: Settling) -> int:
    record, knowledge = Record(), CountingKnowledge(pattern.knowledge)
    execute(pattern.written, knowledge, PLANNERS[planner], record, settling=settling, simplifying=False)
    return record.effort.facts_checked


def _by_default(query: str) -> str:
    data = data_set.__wrapped__(DATA_SET)  # loaded anew, so that no verdict is remembered
    record = data.answer(query).record
    return f"{record.effort.facts_checked} facts, {record.effort.tableau_runs} tableau runs"
