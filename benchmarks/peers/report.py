"""Figures with their spread, and targets with whether they are met."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from benchmarks.peers.workloads import Workload
from benchmarks.plans.tables import print_table


def spread(values: Sequence[float], unit: str = "s", scale: float = 1) -> str:
    low, middle, high = (value * scale for value in (min(values), median(values), max(values)))
    digits = 0 if middle >= 100 else 1 if middle >= 10 else 2
    return f"{middle:,.{digits}f} {unit} ({low:,.{digits}f} to {high:,.{digits}f})"


def ratio(these: Iterable[float], those: Iterable[float]) -> float:
    return median(these) / median(those)


@dataclass
class Bench:
    folder: Path
    runs: int
    _workloads: dict[str, Workload] = field(default_factory=dict)
    _targets: list[tuple[str, str, str, str]] = field(default_factory=list)

    def workload(self, name: str) -> Workload:
        return self._workloads.setdefault(name, Workload(name, self.folder))

    def at_least(self, what: str, measured: float, target: float) -> None:
        self._targets.append((what, f"{measured:.3g}", f"at least {target:.3g}", _met(measured >= target)))

    def at_most(self, what: str, measured: float, target: float) -> None:
        self._targets.append((what, f"{measured:.3g}", f"at most {target:.4g}", _met(measured <= target)))

    def print_targets(self) -> None:
        print_table("Targets", ("What", "Measured", "Target", "Met"), self._targets)


def _met(is_met: bool) -> str:
    return "yes" if is_met else "**no**"
