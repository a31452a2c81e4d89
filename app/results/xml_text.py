"""What XML 1.0 cannot hold, found before anything is written."""

import re
from collections.abc import Sequence

from app.results.errors import ResultFormatError
from app.results.rows import FEW_ROWS
from app.sparql import tables
from app.sparql.lexicon import Lexicon
from reasoning.terms import Ids

_ILLEGAL = "[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]"


def require_xml_characters(columns: Sequence[Ids], lexicon: Lexicon) -> None:
    for ids in columns:
        if len(ids) > FEW_ROWS:
            texts = lexicon.texts(tables.encode(ids)[0])
            suspects = texts.filter(texts.str.contains(_ILLEGAL)).head(1).to_list()
        else:
            suspects = lexicon.spell(ids[ids >= 0])
        for text in suspects:
            if found := re.search(_ILLEGAL, text):
                raise ResultFormatError(
                    f"XML cannot hold the character U+{ord(found[0]):04X} of the term {text[:80]!r}. "
                    "Ask for another format, such as JSON or Turtle."
                )
