import threading

import polars as pl

from reasoning.single_lookups import FIRST_LOOKUPS
from reasoning.terms import Terms


def test_ids_are_found_through_every_index_as_the_dictionary_grows():
    texts = [f"<urn:{number}>" for number in range(3 * FIRST_LOOKUPS)]
    terms = Terms(pl.Series(texts[:100]))
    for start in range(100, len(texts), 300):
        assert terms.intern(texts[start : start + 300])[0] == start
        assert [terms.id_of(text) for text in texts[: start + 300 : 5]] == list(range(0, len(terms), 5))
        for thread in (thread for thread in threading.enumerate() if thread.name == "index"):
            thread.join()
    assert terms.ids_of(pl.Series([*texts, "<urn:absent>"])).tolist() == [*range(len(texts)), -1]
    assert terms.id_of("<urn:absent>") is None
