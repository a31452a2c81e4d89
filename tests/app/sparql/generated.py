"""Random datasets and queries over a vocabulary small enough for patterns to meet."""

from app.sparql import QuerySyntaxError, parse_query
from tests.app.sparql.sources import PREFIXES

NODES = [":a", ":b", ":c", ":d"]
LITERALS = ["1", "2", '"x"']
PROPERTIES = [":p", ":q"]
VARIABLES = ["?w", "?x", "?y", "?z"]


def random_trig(random):
    def triples(count):
        pools = NODES, PROPERTIES, NODES * 2 + LITERALS
        return " ".join(" ".join(map(random.choice, pools)) + " ." for _ in range(count))

    return f"{triples(random.randint(4, 12))} :a {{ {triples(4)} }} :g {{ {triples(3)} }}"


class Writer:
    def __init__(self, random):
        self.random = random

    def query(self):
        while True:
            text = self.select(self.random.randint(1, 3))
            try:
                parse_query(PREFIXES + text)
            except QuerySyntaxError as error:
                assert "already in use" in error.reason, text
            else:
                return text

    def pick(self, *choices):
        choice = self.random.choice(choices)
        return choice() if callable(choice) else choice

    def some(self, make, most, between=" "):
        return between.join(make() for _ in range(self.random.randint(1, most)))

    def variable(self):
        return self.pick(*VARIABLES)

    def constant(self):
        return self.pick(*NODES, *LITERALS, ":absent")

    def position(self):
        return self.pick(*VARIABLES * 5, *NODES, "[]", self.constant)

    def triple(self):
        verb = self.pick(*PROPERTIES * 4, self.variable, self.path, self.path)
        return f"{self.position()} {verb} {self.position()} ."

    def path(self, depth=2):
        if not depth:
            return self.pick(*PROPERTIES * 3, "!:p", "!(:q|^:p)")
        one, other = self.path(depth - 1), self.path(depth - 1)
        return self.pick(
            one, f"^({one})", f"({one}/{other})", f"({one}|{other})", *(f"({one}){m}" for m in "*+?")
        )

    def expression(self, depth):
        x, y = self.variable(), self.pick(self.variable, self.constant)
        simple = [
            f"{x} = {y}",
            f"{x} != {y}",
            f"{x} < {y}",
            f"BOUND({x})",
            f"isIRI({x})",
            f"{x} IN (:a, {y})",
        ]
        if not depth:
            return self.pick(*simple)
        return self.pick(
            *simple,
            lambda: f"!({self.expression(depth - 1)})",
            lambda: f"({self.expression(depth - 1)}) {self.pick('||', '&&')} ({self.expression(depth - 1)})",
            *[lambda: f"{self.pick('', 'NOT ')}EXISTS {self.group(depth - 1)}"] * 5,
        )

    def values(self):
        names = self.random.sample(VARIABLES, self.random.randint(1, 2))
        rows = self.some(lambda: f"({' '.join(self.pick('UNDEF', *NODES, self.constant) for _ in names)})", 4)
        return f"VALUES ({' '.join(names)}) {{ {rows} }}"

    def element(self, depth):
        def bind():
            x = self.variable()
            value = self.pick(self.variable, self.constant, f"{x} + 1", f"COALESCE({x}, :a)")
            return f"BIND({value} AS {self.variable()})"

        flat = [self.triple] * 4 + [self.values, bind, lambda: f"FILTER({self.expression(depth)})"]
        if not depth:
            return self.pick(*flat)
        return self.pick(
            *flat,
            lambda: f"FILTER({self.expression(depth)})",
            lambda: self.some(lambda: self.group(depth - 1), 3, " UNION "),
            *[lambda: f"OPTIONAL {self.group(depth - 1)}"] * 2,
            lambda: f"MINUS {self.group(depth - 1)}",
            lambda: f"GRAPH {self.pick(self.variable, ':g', ':absent')} {self.group(depth - 1)}",
            lambda: f"{{ {self.select(depth - 1)} }}",
        )

    def group(self, depth):
        return f"{{ {self.pick('', self.triple, self.triple)} {self.some(lambda: self.element(depth), 2)} }}"

    def select(self, depth):
        names = self.random.sample(VARIABLES, self.random.randint(1, 4))
        shown, modifiers = " ".join(names), ""
        if self.random.random() < 0.25:
            keys = " ".join(names[1:])
            function = self.pick("COUNT", "COUNT", "SUM", "AVG", "MIN", "MAX")
            argument = self.pick(self.variable, "*") if function == "COUNT" else self.variable()
            shown = f"{keys} ({function}({self.pick('', 'DISTINCT ')}{argument}) AS {names[0]})"
            modifiers = (f"GROUP BY {keys} " if keys else "") + self.pick("", "", "HAVING(COUNT(*) > 1) ")
        if self.random.random() < 0.25:
            # Ties are broken by the text, since 1 and 1.0 rank alike.
            order = " ".join(f"{self.pick('ASC', 'DESC')}({name}) STR({name})" for name in names)
            modifiers += f"ORDER BY {order} LIMIT {self.random.randint(1, 5)} OFFSET {self.pick(0, 0, 1)}"
        return f"SELECT {self.pick('', '', 'DISTINCT')} {shown} {self.group(depth)} {modifiers}"
