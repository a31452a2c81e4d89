"""Reads HermiT's pre-model into columns, after a run that found one."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from reasoning.deadline import checkpoint
from reasoning.hermit.dl_clauses import symbol
from reasoning.hermit.jvm import Java, hermit, java
from reasoning.owl.expressions import DataRange
from reasoning.premodel import Predicate
from reasoning.relation import NO_IDS, Relation, pack
from reasoning.terms import FIRST_WITNESS, Ids, Mask


@dataclass(frozen=True, eq=False)
class Reading:
    certain: Mapping[Predicate, Relation]
    """Derived with no choice, so entailed. They name no witness."""
    certainly_same: Ids
    facts: Mapping[Predicate, Relation]
    """All facts, with a blocked node merged into its blocker. Every path of the model is among them."""
    same: Ids


_FIRST_VALUE = FIRST_WITNESS + (FIRST_WITNESS >> 1)
_OTHER, _UNEQUAL = -1, -2


def read(
    tableau: Java,
    placed: Mapping[int, Java],
    predicates: Iterable[Predicate],
    leaves: Mapping[DataRange, Java],
    values_in: Callable[[list[DataRange], int], list[int]],
) -> Reading:
    """`placed` has the node made for each input term. `values_in` lists a range with fewer than n values."""
    codes = java("java.util.IdentityHashMap")()
    integer = java("java.lang.Integer").valueOf
    names: list[Predicate | DataRange] = [*predicates, *leaves]
    for code, name in enumerate(names):
        codes.put(symbol(name) if isinstance(name, Predicate) else leaves[name], integer(code))
    codes.put(hermit("model.Inequality").INSTANCE, integer(_UNEQUAL))
    codes.put(tableau.getDependencySetFactory().emptySet(), integer(0))
    same, certainly_same = _number_nodes(tableau, placed, codes)
    manager = tableau.getExtensionManager()
    labels, is_sure = _rows(manager.getBinaryExtensionTable(), codes)
    edges, edge_is_sure = _rows(manager.getTernaryExtensionTable(), codes)

    certain, facts = {}, {}
    for table, sure in ((labels, is_sure), (edges, edge_is_sure)):
        order = np.argsort(table[0], kind="stable")
        found, starts = np.unique(table[0][order], return_index=True)
        for code, rows in zip(found.tolist(), np.split(order, starts[1:]), strict=False):
            if code >= 0 and isinstance(predicate := names[code], Predicate):
                ends = table[1:, rows]
                keys = ends[0] if predicate.arity == 1 else pack(ends[0], ends[1])
                certain[predicate] = Relation.of(keys[sure[rows] & (ends < FIRST_WITNESS).all(axis=0)])
                facts[predicate] = Relation.of(keys[(ends < _FIRST_VALUE).all(axis=0)])

    # A value that the tableau left open is entailed only if its ranges leave hardly another.
    open_edges = edges[:, (edges[0] >= 0) & (edges[1] < FIRST_WITNESS) & (edges[2] >= _FIRST_VALUE)]
    ranges: dict[int, list[int]] = defaultdict(list)
    for code, node in labels[:, (labels[0] >= 0) & np.isin(labels[1], open_edges[2])].T.tolist():
        ranges[node].append(code)
    unequal = edges[1:, edges[0] == _UNEQUAL].ravel()
    many = int(np.unique(unequal[unequal >= _FIRST_VALUE], return_counts=True)[1].max(initial=0)) + 2
    values: dict[frozenset[int], list[int]] = {}
    candidates: dict[Predicate | DataRange, list[int]] = defaultdict(list)
    for code, subject, node in open_edges.T.tolist():
        if (label := frozenset(ranges[node])) not in values:
            values[label] = values_in(
                [one for at in label if not isinstance(one := names[at], Predicate)], many
            )
        candidates[names[code]] += (subject << 32 | value for value in values[label])
    for name, keys in candidates.items():
        assert isinstance(name, Predicate)
        facts[name] |= Relation.of(np.array(keys, dtype=np.int64))
    return Reading(certain, certainly_same, facts, same)


def _number_nodes(tableau: Java, placed: Mapping[int, Java], codes: Java) -> tuple[Ids, Ids]:
    """Give each active node its id. Returns the merged input terms, and those merged with no choice."""
    integer = java("java.lang.Integer").valueOf
    merged = []
    for term, node in placed.items():
        if node.isActive():
            codes.put(node, integer(term))
        else:
            merged.append((term, node))
    node, witness, value, blocked = tableau.getFirstTableauNode(), FIRST_WITNESS, _FIRST_VALUE, []
    while node is not None:
        checkpoint()
        if not codes.containsKey(node) and node.isActive():
            if not node.getNodeType().isAbstract():
                codes.put(node, integer(value := value + 1))
            elif node.isDirectlyBlocked():
                blocked.append(node)
            elif not node.isBlocked():
                codes.put(node, integer(witness := witness + 1))
        node = node.getNextTableauNode()
    for node in blocked:
        codes.put(node, codes.get(node.getBlocker()))
    if not merged:
        return NO_IDS, NO_IDS
    pairs = np.array([term << 32 | int(codes.get(node.getCanonicalNode())) for term, node in merged])
    return pairs, pairs[[bool(node.getCanonicalNodeDependencySet().isEmpty()) for _, node in merged]]


def _rows(table: Java, codes: Java) -> tuple[Ids, Mask]:
    """A table's tuples about active nodes, as codes, and which of them depend on no choice."""
    field = hermit("tableau.ExtensionTable").class_.getDeclaredField("m_tupleTable")
    field.setAccessible(True)
    size = int(field.get(table).getFirstFreeTupleIndex())
    handles, kind = java("java.lang.invoke.MethodHandles"), java("java.lang.invoke.MethodType").methodType
    whole, anything = java("java.lang.Integer").TYPE, java("java.lang.Object").class_
    integer, find = java("java.lang.Integer").valueOf, handles.publicLookup().findVirtual
    owner = hermit("tableau.ExtensionTable").class_
    code_of = find(java("java.util.Map").class_, "getOrDefault", kind(anything, anything, anything)).bindTo(
        codes
    )
    code_of = handles.insertArguments(code_of, 1, integer(_OTHER))

    def column(getter: Java) -> Ids:
        # Method handles keep the loop in Java: a call across the bridge for each cell is slow.
        coded = handles.filterReturnValue(getter.asType(kind(anything, whole)), code_of).asType(
            kind(whole, whole)
        )
        operator = java("java.util.function.IntUnaryOperator").class_
        function = java("java.lang.invoke.MethodHandleProxies").asInterfaceInstance(operator, coded)
        found = java("java.util.stream.IntStream").range(0, size).map(function).toArray()
        return np.array(memoryview(found), dtype=np.int64) if size else NO_IDS

    cell = find(owner, "getTupleObject", kind(anything, whole, whole)).bindTo(table)
    cells = np.array(
        [column(handles.insertArguments(cell, 1, integer(at))) for at in range(table.getArity())]
    )
    reasons = find(owner, "getDependencySet", kind(hermit("tableau.DependencySet").class_, whole)).bindTo(
        table
    )
    active = (cells[1:] >= 0).all(axis=0)
    return cells[:, active], column(reasons)[active] == 0
