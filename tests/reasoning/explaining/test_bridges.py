import random

from reasoning.explaining.bridges import separating
from reasoning.logic.role_box import reachable


def connected(links, ends):
    def around(node):
        return [sum(pair) - node for pair in links if node in pair]

    return {(one, other) for one in ends for other in reachable(one, around) if other in ends}


def test_a_link_separates_exactly_if_its_removal_parts_two_ends():
    for rng in map(random.Random, range(300)):
        links = {number: (rng.randrange(9), rng.randrange(9)) for number in range(rng.randint(1, 11))}
        ends = set(rng.sample(range(9), rng.randint(1, 4)))
        whole = connected(links.values(), ends)
        without = {link: [pair for other, pair in links.items() if other != link] for link in links}
        assert separating(links, ends) == {link for link in links if connected(without[link], ends) != whole}
