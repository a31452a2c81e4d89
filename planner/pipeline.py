"""Runs the atoms of one connected part, in the order that a planner gives.

Without a limit each step is built whole. With one, a step is built a chunk at a time, and each chunk goes
through all later steps before the next is built. The first chunk to reach a step fixes its atom for the rest.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from planner.costs import Costs
from planner.errors import PlannerError
from planner.interface import Planner, Situation, Step
from planner.join_graph import Frontier
from planner.joins import join_derived, join_facts, join_triples, ungroup
from planner.knowledge import Knowledge
from planner.methods import Join
from planner.record import Charge, PatternRecord, StepRecord
from planner.rows import Output, Rows, room_for, too_many_rows
from planner.samples import Sampler
from planner.settling import Settler, Settling
from reasoning.atoms import Atom, Estimate, FactAtom, Table, TripleAtom
from reasoning.deadline import checkpoint
from reasoning.errors import ScopsError
from reasoning.premodel import Effort

FIRST_CHUNK = 1 << 10
LARGEST_CHUNK = 1 << 18
_GROWTH = 4
_CELLS_HELD = 1 << 25


@dataclass(frozen=True, eq=False)
class Run:
    """What the parts of one pattern share."""

    knowledge: Knowledge
    planner: Planner
    costs: Costs
    settler: Settler
    pattern: PatternRecord
    effort: Effort
    limit: int | None
    join: Join | None
    most_rows: int


class _Stage(NamedTuple):
    atom: Atom
    estimate: Estimate
    record: StepRecord


class _Unbuilt(NamedTuple):
    """What is left of an output, from `start`."""

    output: Output
    start: int
    depth: int
    """How many atoms its rows have been through."""
    joined_by: StepRecord | None


class Pipeline:
    def __init__(self, run: Run, positions: Sequence[int], given: Rows) -> None:
        """`positions` are those of the part's atoms in the pattern."""
        self._run, self._positions, self._given = run, positions, given
        self._atoms = [run.pattern.atoms[position] for position in positions]
        self._frontier = Frontier(self._atoms, range(len(positions)), given.columns)
        self._plan: list[Step] = []
        self._stages: list[_Stage] = []

    def candidates(self) -> Iterator[Rows]:
        """The rows that fit all atoms by known or possible facts. No chunk is empty."""
        limit = self._run.limit
        # Each step may hold on to one chunk, with about a column for each step before it.
        largest = min(_CELLS_HELD // (len(self._atoms) + 1) ** 2 + 1, LARGEST_CHUNK)
        chunk = None if limit is None else min(max(limit, FIRST_CHUNK), largest)
        stack = [_Unbuilt(Output(self._given.count, self._given.between), 0, 0, None)]
        while stack:
            checkpoint()
            output, start, depth, joined_by = stack.pop()
            if start and chunk:
                chunk = min(chunk * _GROWTH, largest)
            stop = output.size if chunk is None else min(start + chunk, output.size)
            if stop < output.size:
                stack.append(_Unbuilt(output, stop, depth, joined_by))
            if start == stop or not (rows := self._build(output, start, stop, joined_by)).count:
                continue
            if depth == len(self._atoms):
                yield rows
            else:
                stack.append(self._advance(rows, depth))

    def _build(self, output: Output, start: int, stop: int, joined_by: StepRecord | None) -> Rows:
        if joined_by is None:
            return output.build(start, stop)
        with Charge(joined_by, self._run.effort):
            rows = output.build(start, stop)
        if self._run.settler.settling is Settling.EAGER:
            rows = self._run.settler.settle(rows)
        joined_by.rows += rows.count
        return rows

    def _advance(self, rows: Rows, depth: int) -> _Unbuilt:
        """The next thing to do with some rows: settle them, ungroup a column, or join the next atom."""
        run = self._run
        atom, estimate, record = stage = self._stage(rows, depth)
        # A derived atom does its work before its rows can be counted, so its estimate has to decide.
        derived = not isinstance(atom, FactAtom | TripleAtom)
        if derived and rows.pending and run.settler.pays_early(rows, estimate.lookups, estimate.checks):
            return self._settled(rows, depth)

        grouped = frozenset() if isinstance(atom, FactAtom) else rows.grouped & atom.variables
        with Charge(record, run.effort):
            if grouped:
                variable = min(grouped, key=lambda each: each.name)
                output = ungroup(rows, variable, run.knowledge.premodel.aliases)
            else:
                output = self._join(rows, stage)

        width = rows.width + 1
        room = min(room_for(width), run.most_rows)
        too_large = run.limit is None and output.size > room
        if rows.pending and output.size > rows.count:
            cells = output.size / rows.count * width
            if too_large or (not derived and run.settler.pays_early(rows, cells, 0.0)):
                return self._settled(rows, depth)
        if too_large:
            raise too_many_rows(f"Joining {run.pattern.text(record.position)}", output.size, room)
        if grouped:
            return _Unbuilt(output, 0, depth, None)
        record.estimated_rows += rows.count * estimate.rows
        return _Unbuilt(output, 0, depth + 1, record)

    def _settled(self, rows: Rows, depth: int) -> _Unbuilt:
        rows = self._run.settler.settle(rows)
        return _Unbuilt(Output(rows.count, rows.between), 0, depth, None)

    def _join(self, rows: Rows, stage: _Stage) -> Output:
        run = self._run
        match atom := stage.atom:
            case FactAtom():
                trusting = run.settler.settling is not Settling.NEVER
                return join_facts(rows, atom, run.knowledge, stage.record, trusting, run.join)
            case TripleAtom():
                return join_triples(rows, atom, run.knowledge.asserted, stage.record, run.join)
        return join_derived(rows, atom, run.effort, stage.record, run.join)

    def _stage(self, rows: Rows, depth: int) -> _Stage:
        if depth == len(self._stages):
            run, started = self._run, time.perf_counter()
            if depth == len(self._plan):
                self._plan += self._ask_planner(rows)
            step = self._plan[depth]
            atom = self._atoms[step.atom]
            estimate = step.estimate or run.costs.static(atom, rows.columns)
            self._stages.append(_Stage(atom, estimate, StepRecord(self._positions[step.atom])))
            run.pattern.steps.append(self._stages[-1].record)
            run.pattern.planning_seconds += time.perf_counter() - started
        return self._stages[depth]

    def _ask_planner(self, rows: Rows) -> Sequence[Step]:
        run, frontier = self._run, self._frontier
        situation = Situation(
            atoms=self._atoms,
            waiting=list(frontier.waiting),
            candidates=frontier.candidates(),
            bindings=Table(rows.columns, rows.count),
            costs=run.costs,
            clusters=run.knowledge.clusters,
            sampler=Sampler(run.knowledge, run.costs, run.effort),
        )
        try:
            steps = list(run.planner.plan(situation))
        except (ScopsError, MemoryError):
            raise
        except Exception as error:
            raise PlannerError(f"The planner {run.planner.name!r} failed: {error!r}.") from error
        if not steps:
            raise PlannerError(
                f"The planner {run.planner.name!r} chose no atom. It must choose at least one."
            )
        for step in steps:
            if not isinstance(step, Step) or step.atom not in frontier.waiting:
                raise PlannerError(
                    f"The planner {run.planner.name!r} chose {step!r}, which is no step for a waiting atom. "
                    "It must choose each of `Situation.waiting` once."
                )
            frontier.take(step.atom)
        return steps
