"""The connection to a Dask scheduler. Whatever the cluster fails to do is done here instead."""

import logging
import math
import secrets
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from reasoning.deadline import POLL_SECONDS, checkpoint, current_deadline
from reasoning.distribution import tasks
from reasoning.errors import ScopsError
from reasoning.loading.reading import Parsed
from reasoning.loading.sources import Source
from reasoning.loading.syntax import Syntax, candidates
from reasoning.owl.expressions import Expression
from reasoning.premodel import Predicate
from reasoning.session import Session
from reasoning.settling.batch import Batch

_log = logging.getLogger("scops")

_CONNECT_SECONDS = 10
_SHARES_PER_THREAD = 2
_LARGEST_FILE = 256 << 20
_Future = Any


class SchedulerError(ScopsError):
    """A cluster that cannot be used."""


class Scheduler:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise SchedulerError(
                '--scheduler needs Dask. Install Scops with its extra: pip install ".[dask]".'
            ) from None
        warnings.filterwarnings("ignore", "Sending large graph")  # so that it outlives any worker
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SchedulerError(f"The Dask scheduler at {address} cannot be reached: {error}") from None
        self._shipments: WeakKeyDictionary[Session, _Future] = WeakKeyDictionary()

    def parse(self, sources: Sequence[Source], base: str | None) -> dict[Source, Parsed]:
        """Those that the workers could read. They are sent the files' bytes, and open nothing themselves."""
        futures = {}
        for source in sources if len(sources) > 1 and self._threads() else ():
            with suppress(OSError, ScopsError):
                alone = Syntax.JSON_LD not in candidates(source.name, source.head())  # it may need a context
                if alone and source.content is None and source.path.stat().st_size <= _LARGEST_FILE:
                    sent = replace(source, content=source.path.read_bytes())
                    futures[self._client.submit(tasks.parse, sent, base, pure=False)] = source
        return {
            futures[future]: replace(parsed, source=futures[future])
            for future, parsed in self._results(futures)
        }

    def settle(
        self, session: Session, definitions: Sequence[Expression], names: Sequence[Predicate], batch: Batch
    ) -> None:
        """Decide what it can of a batch. `names` are the predicates that stand for `definitions`."""
        if not (threads := self._threads()):
            return
        if session not in self._shipments:
            key = f"scops-data-{secrets.token_hex(16)}"
            self._shipments[session] = self._client.submit(bytes, tasks.packed(session), key=key)
        shipment, deadline = self._shipments[session], current_deadline()
        predicate = names.index(batch.predicate) if names else batch.predicate
        seconds = deadline.remaining if deadline else math.inf
        job = tasks.Job(secrets.token_hex(16), shipment.key, tuple(definitions), predicate, seconds)
        shares = np.array_split(batch.open.keys, min(len(batch.open), _SHARES_PER_THREAD * threads))
        futures = {self._client.submit(tasks.check, shipment, job, keys, pure=False): keys for keys in shares}
        try:
            for future, (entailed, runs) in self._results(futures):
                batch.effort.tableau_runs += runs
                batch.decide(futures[future][entailed], entailed=True)
                batch.decide(futures[future][~entailed], entailed=False)
        finally:
            if not all(future.done() for future in futures):
                with suppress(Exception):  # a running task can only be asked to stop
                    self._client.cancel(list(futures))
                    self._client.run(tasks.stop, job.name, on_error="ignore")

    def _results(self, futures: dict[_Future, Any]) -> Iterator[tuple[_Future, Any]]:
        """Of the tasks that succeed. Dask runs those of a lost worker again, as long as one is left."""
        waiting, looked, pause = list(futures), time.monotonic(), 0.001
        while waiting:
            checkpoint()
            for future in [future for future in waiting if future.done()]:
                try:
                    result = future.result(timeout=_CONNECT_SECONDS)
                except ScopsError:  # it will recur here, with this process's own wording and limits
                    pass
                except Exception as error:
                    _log.warning(f"A task failed on the cluster, and is done here instead: {error!r}")
                else:
                    yield future, result
                waiting.remove(future)
            if time.monotonic() - looked > 1:
                looked = time.monotonic()
                if not self._threads():
                    return
            time.sleep(pause := min(1.5 * pause, POLL_SECONDS) if waiting else 0)

    def _threads(self) -> int:
        with suppress(Exception):
            if self._client.status == "running" and (threads := sum(self._client.nthreads().values())):
                return int(threads)
        _log.warning("The Dask cluster has no worker, so the work is done here.")
        return 0
