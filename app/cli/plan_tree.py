"""`scops query --explain`: how a query ran, as a tree for people."""

from collections.abc import Iterator, Mapping, Sequence

from app.cli.table import aligned, shortened
from app.engine import Answer
from planner.record import PatternRecord, StepRecord

_HEAD = ("Written", "Chosen", "Join", "Estimated", "Rows", "Checks", "ms")


def plan_tree(answer: Answer, prefixes: Mapping[str, str]) -> Iterator[str]:
    """The lines, without their ends."""
    record = answer.record
    planning = sum(pattern.planning_seconds for pattern in record.patterns)
    yield (
        f"Planner {record.planner}: {counted(answer.result.rows, 'row')} ({answer.exactness}) "
        f"in {1e3 * answer.seconds:,.1f} ms, of which planning {1e3 * planning:,.1f} ms; "
        f"{counted(record.effort.facts_checked, 'fact')} checked, "
        f"{counted(record.effort.tableau_runs, 'tableau run')}"
    )
    for number, pattern in enumerate(record.patterns, 1):
        branch, indent = ("└─", "   ") if number == len(record.patterns) else ("├─", "│  ")
        yield f"{branch} Pattern {number}"
        yield from (indent + line for line in _pattern(pattern, prefixes))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _pattern(pattern: PatternRecord, prefixes: Mapping[str, str]) -> Iterator[str]:
    """One row for each atom: on the left as written, on the right in the order run."""
    names = [f"{at + 1} {shortened(pattern.text(at), prefixes)}" for at in range(len(pattern.atoms))]
    ran = {step.position for step in pattern.steps}
    right: list[Sequence[str]] = [(names[step.position], *_figures(step)) for step in pattern.steps]
    right += [(names[position], "not reached") for position in pattern.running if position not in ran]
    for rewrite in pattern.rewrites:
        fate = "broken up by its definition" if rewrite.parts else f"implied by {rewrite.by}"
        right.append((names[rewrite.position], fate))
    rows: list[Sequence[str]] = [_HEAD]
    for number, (name, *rest) in enumerate(right):
        written = names[number] if number in pattern.written else ""
        branch = "└─" if number == len(right) - 1 else "├─"
        rows.append((written, f"{branch} {name}", *rest, *[""] * (len(_HEAD) - 2 - len(rest))))
    yield from aligned(rows, numbers_from=3)


def _figures(step: StepRecord) -> Sequence[str]:
    counts = (f"{count:,.0f}" for count in (step.estimated_rows, step.rows, step.facts_checked))
    return step.join.value, *counts, f"{1e3 * step.seconds:,.2f}"
