"""Answers a conjunction of atoms: runs its connected parts apart, settles them, and multiplies them."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from planner.costs import Costs
from planner.interface import Planner
from planner.join_graph import connected_parts
from planner.joins import ungroup
from planner.knowledge import Knowledge
from planner.methods import Join
from planner.pipeline import Pipeline, Run
from planner.record import PatternRecord, Record
from planner.rows import Rows, room_for, too_many_rows
from planner.settling import Settler, Settling, open_facts
from planner.simplification import simplify
from reasoning.atoms import Atom, FactAtom, Table, TripleAtom, Variable
from reasoning.deadline import checkpoint
from reasoning.relation import NO_IDS
from reasoning.terms import Ids

ONE_ROW = Table({}, 1)

_FIRST_BATCH = 16
_BATCH_GROWTH = 8


def execute(
    atoms: Sequence[Atom],
    knowledge: Knowledge,
    planner: Planner,
    record: Record,
    *,
    given: Table = ONE_ROW,
    limit: int | None = None,
    settling: Settling = Settling.LATE,
    simplifying: bool = True,
    join: Join | None = None,
    most_rows: int | None = None,
) -> Table:
    """Each way to extend a row of `given` so that all atoms hold, in no particular order.

    The result has a column for each variable of `given` and of the atoms, and holds terms as users see them.
    With a `limit`, it is any `limit` of the solutions, or all if they are fewer. With a `join`, every step
    that has a bound variable uses that method. A step of over `most_rows` rows is refused.
    """
    pattern = PatternRecord(tuple(atoms), knowledge.terms, knowledge=knowledge)
    if simplifying:
        pattern.rewrite(simplify(atoms, knowledge))
    record.planner = planner.name
    record.patterns.append(pattern)
    costs = Costs(knowledge.statistics, knowledge.asserted, deferred=settling is not Settling.EAGER)
    settler = Settler(knowledge, record, settling)
    run = Run(
        knowledge, planner, costs, settler, pattern, record.effort, limit, join, most_rows or room_for(1)
    )
    factors = _solve_parts(run, given) if given.rows and limit != 0 else None
    if factors is None:
        return Table(dict.fromkeys(chain(given.columns, *(atom.variables for atom in atoms)), NO_IDS), 0)
    return _product(factors, limit)


def _solve_parts(run: Run, given: Table) -> list[Table] | None:
    """The solutions of each part, or `None` as soon as one proves to have none."""
    atoms = run.pattern.atoms
    tied, others = connected_parts(atoms, run.pattern.running, given.columns)
    parts = [(positions, Rows({}, 1)) for positions in others]
    if given.columns or given.rows > 1:
        parts.insert(0, (tied, Rows(given.columns, given.rows)))
    # Derived atoms reason as they run, so they wait until the other parts are seen to have candidates.
    parts.sort(key=lambda part: not all(isinstance(atoms[at], FactAtom | TripleAtom) for at in part[0]))

    started: list[tuple[Rows, Iterator[Rows]]] = []
    for positions, start in parts:
        chunks = Pipeline(run, positions, start).candidates()
        if (first := next(chunks, None)) is None:
            return None
        started.append((first, chunks))
    if len(started) > 1:
        started.sort(key=lambda part: sum(open_facts(part[0])))

    factors, wanted = [], run.limit
    for first, chunks in started:
        factor = _gather(run, chain([first], chunks), wanted)
        if not factor.rows:
            return None
        factors.append(factor)
        if wanted is not None:
            wanted = -(-wanted // factor.rows)
    return factors


def _gather(run: Run, candidates: Iterator[Rows], wanted: int | None) -> Table:
    """One part's solutions, up to `wanted`."""
    pieces: list[Rows] = []
    count = 0
    if wanted is not None:
        candidates = _in_batches(candidates, wanted)
    for rows in candidates:
        if not (rows := run.settler.settle(rows)).count:
            continue
        pieces.append(_ungrouped(run, rows, None if wanted is None else wanted - count))
        count += pieces[-1].count
        if count == wanted:
            break
        if len(pieces) > 1 and count > room_for(rows.width):
            raise too_many_rows("The pattern, in part,", count, room_for(rows.width))
    if len(pieces) < 2:
        return Table(pieces[0].columns if pieces else {}, count)
    variables = pieces[0].columns
    return Table(
        {each: np.concatenate([piece.columns[each] for piece in pieces]) for each in variables}, count
    )


def _in_batches(candidates: Iterator[Rows], wanted: int) -> Iterator[Rows]:
    """Of each chunk, first the rows that need no check, then the others in growing batches."""
    batch = max(wanted, _FIRST_BATCH)
    for rows in candidates:
        if not rows.pending:
            yield rows
            continue
        unsettled = rows.unsettled()
        yield rows.where(~unsettled).with_pending(())
        rows, start = rows.where(unsettled), 0
        while start < rows.count:
            yield rows.between(start, start + batch)
            start, batch = start + batch, min(batch * _BATCH_GROWTH, room_for(1))


def _ungrouped(run: Run, rows: Rows, wanted: int | None) -> Rows:
    if wanted is not None:
        rows = rows.between(0, wanted)
    for variable in sorted(rows.grouped, key=lambda each: each.name):
        output = ungroup(rows, variable, run.knowledge.premodel.aliases)
        count = output.size if wanted is None else min(output.size, wanted)
        if count > room_for(rows.width):
            raise too_many_rows(f"Listing every name of ?{variable.name}", count, room_for(rows.width))
        rows = output.build(0, count)
    return rows


def _product(factors: Sequence[Table], limit: int | None) -> Table:
    if len(factors) == 1:
        return factors[0]
    count = math.prod(factor.rows for factor in factors)
    count = count if limit is None else min(count, limit)
    width = sum(len(factor.columns) for factor in factors)
    if count > room_for(width):
        raise too_many_rows(
            "Combining the parts of the pattern that share no variable", count, room_for(width)
        )
    columns: dict[Variable, Ids] = {}
    rest = np.arange(count)
    for factor in factors:
        checkpoint()
        rest, rows = np.divmod(rest, factor.rows)
        columns |= {variable: column[rows] for variable, column in factor.columns.items()}
    return Table(columns, count)
