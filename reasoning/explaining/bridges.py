"""The links that a connected set cannot lose (Tarjan's bridges)."""

from collections import defaultdict
from collections.abc import Mapping, Set


def separating(links: Mapping[int, tuple[int, int]], ends: Set[int]) -> set[int]:
    """The links, given with their two nodes, whose removal would part two of the nodes in `ends`."""
    around: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for link, (first, second) in links.items():
        around[first].append((link, second))
        around[second].append((link, first))
    found: set[int] = set()
    entered: dict[int, int] = {}
    lowest: dict[int, int] = {}
    leads_to_end = set(ends)
    for root in ends:
        if root in entered:
            continue
        entered[root] = lowest[root] = len(entered)
        stack = [(root, -1, iter(around[root]))]
        while stack:
            node, way_in, ways_out = stack[-1]
            link, other = next(ways_out, (-1, node))
            if link < 0:
                stack.pop()
                parent = stack[-1][0] if stack else node
                lowest[parent] = min(lowest[parent], lowest[node])
                if node in leads_to_end:
                    leads_to_end.add(parent)
                    found.update([way_in] if lowest[node] > entered[parent] else [])
            elif other not in entered:
                entered[other] = lowest[other] = len(entered)
                stack.append((other, link, iter(around[other])))
            elif link != way_in:
                lowest[node] = min(lowest[node], entered[other])
    return found
