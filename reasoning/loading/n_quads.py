"""Reading N-Triples and N-Quads in chunks of whole lines, several at a time."""

from collections.abc import Iterable, Iterator

from reasoning.loading import oxigraph
from reasoning.loading.blocks import Block, concatenate
from reasoning.loading.columnar import read_block
from reasoning.loading.faults import Fault
from reasoning.loading.parallel import map_in_order
from reasoning.loading.syntax import Syntax

MAX_LINE_BYTES = 256 << 20


def read_n_quads(chunks: oxigraph.Chunks) -> Block:
    return concatenate(_blocks(chunks))


def _blocks(chunks: oxigraph.Chunks) -> Iterator[Block]:
    for position, block in enumerate(map_in_order(_block, _whole_lines(chunks()))):
        if block is None:
            raise _fault(chunks, position)
        yield block


def _block(lines: bytes) -> Block | None:
    block = read_block(lines)
    if block is not None:
        return block
    parsed = oxigraph.try_parse([lines], Syntax.N_QUADS, None)
    return parsed[0] if parsed else None


def _fault(chunks: oxigraph.Chunks, position: int) -> Fault:
    """What is wrong in the chunk at this position. Lines are counted only now that it matters."""
    pieces = _whole_lines(chunks())
    lines_before = sum(next(pieces).count(b"\n") for _ in range(position))
    fault = oxigraph.find_fault([next(pieces)], Syntax.N_QUADS, None)
    return Fault(fault.cause, lines_before + (fault.line or 1))


def _whole_lines(chunks: Iterable[bytes]) -> Iterator[bytes]:
    unfinished: list[bytes] = []
    for chunk in chunks:
        end = chunk.rfind(b"\n") + 1
        if end:
            yield b"".join([*unfinished, memoryview(chunk)[:end]])
            unfinished.clear()
        unfinished.append(chunk[end:])
        if sum(map(len, unfinished)) > MAX_LINE_BYTES:
            raise Fault(f"a line is longer than {MAX_LINE_BYTES >> 20} MiB")
    if rest := b"".join(unfinished):
        yield rest
