"""Runs the parts that are named, or all of them."""

import logging
from collections.abc import Callable
from pathlib import Path

import click

from benchmarks.plans.checks import checks
from benchmarks.plans.estimates import estimates
from benchmarks.plans.ranks import ranks
from benchmarks.plans.speed import joins, speed
from reasoning.errors import ScopsError


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(["ranks", "estimates", "checks", "speed", "joins"]))
@click.option("--plots", type=click.Path(file_okay=False, path_type=Path), help="Draw the plots here.")
def main(parts: tuple[str, ...], plots: Path | None) -> None:
    """Print the figures of docs/plan-quality.md."""
    logging.disable(logging.WARNING)
    runs: dict[str, Callable[[], None]] = {
        "ranks": ranks,
        "estimates": lambda: estimates(plots),
        "checks": checks,
        "speed": speed,
        "joins": joins,
    }
    try:
        for part in parts or runs:
            runs[part]()
    except ScopsError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
