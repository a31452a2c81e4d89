"""The common cases of the functions on strings and terms, on whole columns. See `kernels`."""

import operator
import time
from collections.abc import Callable
from functools import partial, reduce

import polars as pl

from app.sparql.expressions import regexes
from app.sparql.expressions.numeric import Rank
from app.sparql.expressions.scalars import mask
from app.sparql.expressions.values import number_of
from app.sparql.expressions.vectors import Coded, Constant, Outcome, Texts, Vector, truths_of, whole_numbers
from app.sparql.limits import MAX_STRING, MAX_TEXT, lengths, require_string, require_text
from reasoning.deadline import POLL_SECONDS, checkpoint
from reasoning.terms import split_literal

_FIRST_BLOCK = 4096


def view_of(vector: Vector, view: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """A view of the texts, computed once for each distinct value."""
    if isinstance(vector, Coded):
        return view_of(vector.values, view).gather(vector.codes)
    return view(vector.texts)


def only(texts: pl.Series, wanted: pl.Series) -> pl.Series:
    if not wanted.has_nulls() and wanted.all():
        return texts
    return texts.zip_with(wanted.fill_null(False), pl.Series([None], dtype=pl.String))


def _inside(texts: pl.Series) -> pl.Series:
    return texts.str.slice(1).str.head(-1)


def simple(texts: pl.Series) -> pl.Series:
    """The text of each string without a tag, and null for other terms."""
    return only(_inside(texts), texts.str.ends_with('"'))


def _has_tags(texts: pl.Series) -> bool:
    untagged = texts.str.ends_with('"')
    return not untagged.all() and bool(
        (texts.str.starts_with('"') & ~untagged & ~texts.str.ends_with(">")).any()
    )


def _lexical(texts: pl.Series) -> pl.Series:
    """The text of each string, tagged or not, and null for other terms."""
    return simple(texts.str.replace(r'"@[^">]*$', '"') if _has_tags(texts) else texts)


def _constant_text(vector: Vector) -> str | None:
    if isinstance(vector, Constant) and vector.term is not None and vector.term[-1] == '"':
        return vector.term[1:-1]
    return None


def _search(name: str, whole: Vector, part: Vector) -> Outcome:
    texts, constant = view_of(whole, _lexical).str, _constant_text(part)
    wanted = pl.lit(view_of(part, simple)) if constant is None else constant
    search = {"STRSTARTS": texts.starts_with, "STRENDS": texts.ends_with}.get(name)
    tests = search(wanted) if search else texts.contains(wanted, literal=True)
    return truths_of(tests), None if constant is not None else mask(tests.is_not_null())


def _translated(pattern: Vector, flags: Vector | None) -> str | None:
    """A constant, legal pattern as Polars takes it; None if it has a back-reference or the like."""
    written, modes = _constant_text(pattern), "" if flags is None else _constant_text(flags)
    if written is None or modes is None or regexes.compiled(written, modes) is None:
        return None
    translated = regexes.translate(written, modes, r"\z")
    if translated is None or "(?" in written.replace("(?:", ""):
        return None
    try:
        pl.Series([""]).str.contains(translated)
    except pl.exceptions.PolarsError:
        return None
    return translated


def _regex(text: Vector, pattern: Vector, flags: Vector | None = None) -> Outcome:
    translated = _translated(pattern, flags)
    if translated is None:
        return None
    return truths_of(_in_blocks(_lexical(text.texts), lambda texts: texts.str.contains(translated))), None


def _in_blocks(texts: pl.Series, match: Callable[[pl.Series], pl.Series], most: int = 1 << 20) -> pl.Series:
    """An elaborate pattern is slow even in linear time, so blocks grow only while they are quick."""
    parts: list[pl.Series] = []
    start, size = 0, min(_FIRST_BLOCK, most)
    while start < len(texts) or not parts:
        checkpoint()
        started = time.monotonic()
        parts.append(match(texts.slice(start, size)))
        start += size
        if time.monotonic() - started < POLL_SECONDS:
            size = min(8 * size, most)
    return pl.concat(parts)


def _replace(text: Vector, pattern: Vector, replacement: Vector, flags: Vector | None = None) -> Outcome:
    translated, template = _translated(pattern, flags), _constant_text(replacement)
    if translated is None or template is None:
        return None
    modes = "" if flags is None else _constant_text(flags)
    parts = regexes.replacement_parts(_constant_text(pattern) or "", template, modes or "")
    if parts is None:
        return None
    longest = int(lengths(text.texts).max(initial=1)) * (len(template) + 1)
    if longest > MAX_STRING:
        return None  # at worst one row is too much; term by term, the true size is counted
    size = 0

    # The group keeps Polars from taking a pattern without operators, and its replacement, literally.
    template = "".join(part.replace("$", "$$") if isinstance(part, str) else f"${{{part}}}" for part in parts)

    def replaced(texts: pl.Series) -> pl.Series:
        nonlocal size
        texts = texts.str.replace_all(f"(?:{translated})", template)
        require_text(size := size + int(lengths(texts).sum()))
        return texts

    return _edited(text, lambda texts: _in_blocks(texts, replaced, MAX_TEXT // longest))


def _edited(term: Vector, edit: Callable[[pl.Series], pl.Series]) -> tuple[Vector, None]:
    """Changes the text of each string, and keeps its tag."""
    texts = term.texts
    tags = texts.str.extract(r'("@[^">]*)$').fill_null('"') if _has_tags(texts) else '"'
    return Texts('"' + edit(_lexical(texts)) + tags), None


def _substring(term: Vector, *bounds: Vector) -> Outcome:
    numbers = [number_of(bound.term) if isinstance(bound, Constant) else None for bound in bounds]
    whole = [int(n.value) for n in numbers if n and n.rank is Rank.INTEGER and 0 < n.value < 2**31]
    if len(whole) < len(bounds):
        return None
    return _edited(term, lambda texts: texts.str.slice(whole[0] - 1, *whole[1:]))


def _beside(side: int, term: Vector, part: Vector) -> Outcome:
    """STRBEFORE for side 0, STRAFTER for side 1. Without a match the result is empty and has no tag."""
    wanted = _constant_text(part)
    if not wanted:
        return None
    edited = _edited(term, lambda texts: texts.str.splitn(wanted, 2).struct[side])
    missed = ~_lexical(term.texts).str.contains(wanted, literal=True)
    return Texts(pl.Series(['""']).zip_with(missed.fill_null(False), edited[0].texts)), None


def _str(term: Vector) -> Outcome:
    texts = term.texts
    found = only(texts, texts.str.starts_with('"'))
    if not found.str.ends_with('"').all():
        found = found.str.replace(r'"[^"]+$', '"')
    iris = texts.str.starts_with("<").fill_null(False)
    return Texts(('"' + _inside(texts) + '"').zip_with(iris, found) if iris.any() else found), None


def _lang(term: Vector) -> Outcome:
    tags = term.texts.str.extract(r'"@([^">]*)$').fill_null("")
    return Texts(only('"' + tags + '"', term.texts.str.starts_with('"'))), None


def _length(term: Vector) -> Outcome:
    return whole_numbers(_lexical(term.texts).str.len_chars()), None


def _datatype(term: Vector) -> Outcome:
    suffixes = only(term.texts, term.texts.str.starts_with('"')).str.extract(r'("[^"]*)$')
    datatypes = {
        suffix: "<" + split_literal('"' + suffix)[1] + ">" for suffix in suffixes.drop_nulls().unique()
    }
    return Texts(suffixes.replace(datatypes)), None


def _concat(*parts: Vector) -> Outcome:
    columns = [view_of(part, simple) for part in parts]
    sizes = reduce(operator.add, map(lengths, columns))
    require_string(int(sizes.max(initial=0)))
    require_text(int(sizes.sum()))
    texts = '"' + reduce(operator.add, columns) + '"'
    return Texts(texts), mask(texts.is_not_null())


def _starts(character: str, term: Vector) -> Outcome:
    return truths_of(term.texts.str.starts_with(character)), None


STRING_KERNELS: dict[str, Callable[..., Outcome]] = {
    **{name: partial(_search, name) for name in ("STRSTARTS", "STRENDS", "CONTAINS")},
    "REGEX": _regex,
    "REPLACE": _replace,
    "SUBSTR": _substring,
    "STRBEFORE": partial(_beside, 0),
    "STRAFTER": partial(_beside, 1),
    "DATATYPE": _datatype,
    "STR": _str,
    "LANG": _lang,
    "STRLEN": _length,
    "UCASE": partial(_edited, edit=lambda texts: texts.str.to_uppercase()),
    "LCASE": partial(_edited, edit=lambda texts: texts.str.to_lowercase()),
    "CONCAT": _concat,
    "SAMETERM": lambda left, right: (truths_of(left.texts == right.texts), None),
    "ISIRI": partial(_starts, "<"),
    "ISBLANK": partial(_starts, "_"),
    "ISLITERAL": partial(_starts, '"'),
}
