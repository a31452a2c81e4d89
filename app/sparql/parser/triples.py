"""The grammar of triple patterns and property paths, and their translation."""

from dataclasses import dataclass, field

from app.sparql import algebra as a
from app.sparql.parser.terms import TermParser, is_iri, is_variable
from app.sparql.source import Term, TriplePattern
from reasoning.atoms import Variable

_RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_TYPE, _FIRST, _REST, _NIL = (f"<{_RDF}{name}>" for name in ("type", "first", "rest", "nil"))

Position = Term | Variable


@dataclass(eq=False)
class Block:
    """The triples that stand together in a group, with nothing but filters between them."""

    allows_paths: bool = True
    triples: list[TriplePattern] = field(default_factory=list)
    paths: list[a.PathPattern] = field(default_factory=list)

    def patterns(self) -> list[a.Pattern]:
        """What to join. A blank node at the end of a path becomes a variable, so that it can be joined on."""
        if not self.paths:
            return [a.Bgp(tuple(self.triples))] if self.triples else []
        ends = [end for path in self.paths for end in (path.subject, path.object)]
        names: dict[Position, Position] = {
            end: a.hidden(end) for end in ends if isinstance(end, str) and end[0] == "_"
        }
        triples = [
            TriplePattern(names.get(t.subject, t.subject), t.predicate, names.get(t.object, t.object))
            for t in self.triples
        ]
        paths = [
            a.PathPattern(names.get(p.subject, p.subject), p.path, names.get(p.object, p.object))
            for p in self.paths
        ]
        return [*_connected_parts(triples), *paths]


def _connected_parts(triples: list[TriplePattern]) -> list[a.Bgp]:
    """Triples that only a path connects would be a cross product if they were matched together."""
    leaders = list(range(len(triples)))

    def leader(at: int) -> int:
        while leaders[at] != at:
            leaders[at] = leaders[leaders[at]]
            at = leaders[at]
        return at

    first_use: dict[Position, int] = {}
    for at, triple in enumerate(triples):
        for position in (triple.subject, triple.predicate, triple.object):
            if isinstance(position, Variable) or position[0] == "_":
                leaders[leader(at)] = leader(first_use.setdefault(position, at))
    parts: dict[int, list[TriplePattern]] = {}
    for at, triple in enumerate(triples):
        parts.setdefault(leader(at), []).append(triple)
    return [a.Bgp(tuple(part)) for part in parts.values()]


class TripleParser(TermParser):
    def __init__(self, text: str, base: str | None) -> None:
        super().__init__(text, base)
        self._made = 0
        self.labels: dict[Term, Block] = {}
        """The block that each blank node label belongs to."""

    def fresh_number(self) -> int:
        self._made += 1
        return self._made

    def _fresh_blank(self) -> Term:
        return f"_:-{self.fresh_number()}"  # no written label starts with a hyphen

    def template(self) -> tuple[TriplePattern, ...]:
        """Triples in braces, without paths. Their blank node labels are their own."""
        block, labels, self.labels = Block(allows_paths=False), self.labels, {}
        self.open("{")
        while self.token != "}":
            self.same_subject(block)
            if not self.accept("."):
                break
        self.close("}")
        self.labels = labels
        return tuple(block.triples)

    def same_subject(self, block: Block) -> None:
        has_own_triples = self.token in ("[", "(") and self.tokens[self.at + 1] not in ("]", ")")
        subject = self._node(block, "a triple pattern or '}'")
        if not has_own_triples or self._at_verb():
            self._properties(subject, block)

    def _at_verb(self) -> bool:
        token = self.token
        return token in ("a", "^", "!", "(") or is_variable(token) or is_iri(token)

    def _properties(self, subject: Position, block: Block) -> None:
        while True:
            verb = self._verb(block)
            while True:
                at = len(block.triples)
                target = self._node(block, "an object")
                if isinstance(verb, str | Variable):
                    block.triples.insert(at, TriplePattern(subject, verb, target))
                else:
                    inner = block.triples[at:]
                    del block.triples[at:]
                    self._add_path(subject, verb, target, block)
                    block.triples += inner
                if not self.accept(","):
                    break
            if self.token != ";":
                return
            while self.token == ";":
                self.take()
            if not self._at_verb():
                return

    def _verb(self, block: Block) -> a.Path | Variable:
        if is_variable(self.token):
            return self.variable()
        if not self._at_verb():
            self.expected("a predicate")
        return self._path() if block.allows_paths else self._predicate()

    def _predicate(self) -> Term:
        if self.token != "a":
            return self.iri()
        self.take()
        return _TYPE

    def _add_path(self, start: Position, path: a.Path, end: Position, block: Block) -> None:
        match path:
            case str():
                block.triples.append(TriplePattern(start, path, end))
            case a.InversePath(inner):
                self._add_path(end, inner, start, block)
            case a.SequencePath(parts):
                stops = [start, *(self._fresh_blank() for _ in parts[1:]), end]
                for at, part in enumerate(parts):
                    self._add_path(stops[at], part, stops[at + 1], block)
            case _:
                block.paths.append(a.PathPattern(start, path, end))

    def _node(self, block: Block, what: str) -> Position:
        token = self.token
        if is_variable(token):
            return Variable(self.take()[1:])
        if token == "[":
            node = self._fresh_blank()
            self.open("[")
            if self.token != "]":
                self._properties(node, block)
            self.close("]")
            return node
        if token == "(":
            return self._collection(block)
        if token.startswith("_:"):
            if self.labels.setdefault(token, block) is not block:
                self.fail(f"{token} is already used in another basic graph pattern; use a variable")
            return self.take()
        return self.constant(what)

    def _collection(self, block: Block) -> Term:
        self.open("(")
        head = cell = _NIL if self.token == ")" else self._fresh_blank()
        while cell != _NIL:
            at = len(block.triples)
            block.triples.insert(at, TriplePattern(cell, _FIRST, self._node(block, "a list item or ')'")))
            rest = _NIL if self.token == ")" else self._fresh_blank()
            block.triples.append(TriplePattern(cell, _REST, rest))
            cell = rest
        self.close(")")
        return head

    def _path(self) -> a.Path:
        choices: list[a.Path] = []
        while not choices or self.accept("|"):
            parts = [self._path_element()]
            while self.accept("/"):
                parts.append(self._path_element())
            choices.append(parts[0] if len(parts) == 1 else a.SequencePath(tuple(parts)))
        return choices[0] if len(choices) == 1 else a.AlternativePath(tuple(choices))

    def _path_element(self) -> a.Path:
        inverse = self.accept("^")
        path: a.Path
        if self.token == "(":
            self.open("(")
            path = self._path()
            self.close(")")
        else:
            path = self._negated_set() if self.accept("!") else self._predicate()
        if self.token in ("?", "*", "+"):
            path = a.RepeatedPath(path, self.take())
        return a.InversePath(path) if inverse else path

    def _negated_set(self) -> a.Path:
        forward: list[Term] = []
        backward: list[Term] = []
        bracketed = self.accept("(")
        more = not bracketed or self.token != ")"
        while more:
            (backward if self.accept("^") else forward).append(self._predicate())
            more = bracketed and self.accept("|")
        if bracketed:
            self.expect(")")
        ahead = a.NegatedPropertySet(tuple(forward))
        if not backward:
            return ahead
        back = a.InversePath(a.NegatedPropertySet(tuple(backward)))
        return a.AlternativePath((ahead, back)) if forward else back
