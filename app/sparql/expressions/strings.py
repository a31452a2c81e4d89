"""The functions on strings and other terms (sections 17.4.2, 17.4.3 and 17.4.6 of the specification)."""

import hashlib
import math
import re
from collections.abc import Callable
from urllib.parse import quote

from app.sparql.expressions import regexes
from app.sparql.expressions.numeric import integer_term, rounded
from app.sparql.expressions.values import boolean_term, is_typed, number_of
from app.sparql.iris import FORBIDDEN, resolve
from app.sparql.limits import require_string
from app.sparql.source import Term
from reasoning.terms import RDF_LANG_STRING, literal, split_literal

_LANGUAGE_TAG = re.compile(r"[A-Za-z]+(?:-[A-Za-z0-9]+)*")


def _string(term: Term) -> tuple[str, str] | None:
    """A string literal's text, and its tag with the `@`, if it has one."""
    if term[0] != '"' or is_typed(term):
        return None
    text, _, tag = term[1:].rpartition('"')
    return text, tag


def _all_simple(*terms: Term) -> bool:
    return all(term[-1] == '"' for term in terms)


def _on_string(function: Callable[[str, str], Term]) -> Callable[[Term], Term | None]:
    return lambda term: function(*string) if (string := _string(term)) else None


def _on_compatible(function: Callable[[str, str, str], Term | None]) -> Callable[[Term, Term], Term | None]:
    def checked(left: Term, right: Term) -> Term | None:
        whole, part = _string(left), _string(right)
        if whole is None or part is None or part[1] not in ("", whole[1]):
            return None
        return function(whole[0], part[0], whole[1])

    return checked


def lexical_form(term: Term) -> Term | None:
    if term[0] == "<":
        return f'"{term[1:-1]}"'
    return term[: term.rindex('"') + 1] if term[0] == '"' else None


def _iri(term: Term, base: Term) -> Term | None:
    if term[0] == "<":
        return term
    if not _all_simple(term) or FORBIDDEN.search(term[1:-1]):
        return None
    return f"<{resolve(term[1:-1], base[1:-1])}>"


def _typed(text: Term, datatype: Term) -> Term | None:
    legal = _all_simple(text) and datatype[0] == "<" and datatype[1:-1] != RDF_LANG_STRING
    return literal(text[1:-1], datatype[1:-1]) if legal else None


def _tagged(text: Term, tag: Term) -> Term | None:
    legal = _all_simple(text, tag) and _LANGUAGE_TAG.fullmatch(tag[1:-1])
    return literal(text[1:-1], language=tag[1:-1]) if legal else None


def _substring(term: Term, *bounds: Term) -> Term | None:
    string = _string(term)
    numbers = [float(rounded(number, "ROUND").value) for bound in bounds if (number := number_of(bound))]
    if string is None or len(numbers) < len(bounds):
        return None
    text, tag = string
    start, stop = numbers[0], sum(numbers) if len(numbers) > 1 else math.inf
    if not start < stop:
        return f'""{tag}'
    first, last = (int(min(max(bound - 1, 0), len(text))) for bound in (start, stop))
    return f'"{text[first:last]}"{tag}'


def _concatenated(*terms: Term) -> Term | None:
    require_string(sum(map(len, terms)))
    strings = [string for term in terms if (string := _string(term))]
    if len(strings) < len(terms):
        return None
    tags = {tag for _, tag in strings}
    return '"' + "".join(text for text, _ in strings) + '"' + (tags.pop() if len(tags) == 1 else "")


def _language_matches(tag: Term, wanted: Term) -> Term | None:
    if not _all_simple(tag, wanted):
        return None
    tag, wanted = tag[1:-1].lower(), wanted[1:-1].lower()
    return boolean_term(bool(tag) if wanted == "*" else tag == wanted or tag.startswith(wanted + "-"))


def _matches(term: Term, pattern: Term, flags: Term = '""') -> Term | None:
    string = _string(term)
    expression = regexes.compiled(pattern[1:-1], flags[1:-1]) if _all_simple(pattern, flags) else None
    return boolean_term(regexes.matches(expression, string[0])) if string and expression else None


def _replaced(term: Term, pattern: Term, replacement: Term, flags: Term = '""') -> Term | None:
    string = _string(term)
    if string is None or not _all_simple(pattern, replacement, flags):
        return None
    text = regexes.replaced(string[0], pattern[1:-1], replacement[1:-1], flags[1:-1])
    return None if text is None else f'"{text}"{string[1]}'


def _digest(name: str) -> Callable[[Term], Term | None]:
    def digest(term: Term) -> Term | None:
        if not _all_simple(term):
            return None
        return literal(hashlib.new(name, term[1:-1].encode(), usedforsecurity=False).hexdigest())

    return digest


STRING_FUNCTIONS: dict[str, Callable[..., Term | None]] = {
    "STR": lexical_form,
    "LANG": lambda term: literal(split_literal(term)[2]) if term[0] == '"' else None,
    "DATATYPE": lambda term: f"<{split_literal(term)[1]}>" if term[0] == '"' else None,
    "IRI": _iri,
    "STRDT": _typed,
    "STRLANG": _tagged,
    "STRLEN": _on_string(lambda text, _: integer_term(len(text))),
    "UCASE": _on_string(lambda text, tag: f'"{text.upper()}"{tag}'),
    "LCASE": _on_string(lambda text, tag: f'"{text.lower()}"{tag}'),
    "ENCODE_FOR_URI": _on_string(lambda text, _: literal(quote(text, safe=""))),
    "SUBSTR": _substring,
    "CONCAT": _concatenated,
    "STRSTARTS": _on_compatible(lambda text, part, _: boolean_term(text.startswith(part))),
    "STRENDS": _on_compatible(lambda text, part, _: boolean_term(text.endswith(part))),
    "CONTAINS": _on_compatible(lambda text, part, _: boolean_term(part in text)),
    "STRBEFORE": _on_compatible(
        lambda text, part, tag: f'"{text[: text.index(part)]}"{tag}' if part in text else '""'
    ),
    "STRAFTER": _on_compatible(
        lambda text, part, tag: f'"{text[text.index(part) + len(part) :]}"{tag}' if part in text else '""'
    ),
    "LANGMATCHES": _language_matches,
    "REGEX": _matches,
    "REPLACE": _replaced,
    **{name: _digest(name.lower()) for name in ("MD5", "SHA1", "SHA256", "SHA384", "SHA512")},
}
