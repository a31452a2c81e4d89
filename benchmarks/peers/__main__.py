"""Runs the parts that are named, or all of them."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import click

from benchmarks.peers import konclude
from benchmarks.peers.end_to_end import reasoners, scale
from benchmarks.peers.hard_cases import long_chains, possible_facts, schema_queries
from benchmarks.peers.lifecycle import restart_and_insert
from benchmarks.peers.report import Bench
from benchmarks.peers.spreading import cluster, workers
from benchmarks.peers.throughput import throughput
from benchmarks.peers.warm_queries import warm_queries
from benchmarks.peers.workloads import WrongAnswerError

_PARTS: dict[str, Callable[[Bench], None]] = {
    "reasoners": reasoners,
    "queries": warm_queries,
    "checks": possible_facts,
    "schema": schema_queries,
    "chains": long_chains,
    "throughput": throughput,
    "restart": restart_and_insert,
    "workers": workers,
    "cluster": cluster,
    "scale": scale,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(list(_PARTS)))
@click.option("--runs", default=3, type=click.IntRange(1), help="How often each figure is measured.")
@click.option(
    "--keep", type=click.Path(file_okay=False, path_type=Path), help="Keep the converted data here."
)
def main(parts: tuple[str, ...], runs: int, keep: Path | None) -> None:
    """Print the figures of docs/benchmarks.md, checking every answer."""
    if {"reasoners", "restart", "scale"} & set(parts or _PARTS) and not konclude.is_installed():
        raise click.ClickException(
            "Konclude is not on the PATH. Debian and Ubuntu have the package konclude."
        )
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(keep or Path(scratch), runs)
        bench.folder.mkdir(parents=True, exist_ok=True)
        try:
            for part in parts or _PARTS:
                _PARTS[part](bench)
        except WrongAnswerError as error:
            raise click.ClickException(str(error)) from None
        bench.print_targets()


if __name__ == "__main__":
    main()
