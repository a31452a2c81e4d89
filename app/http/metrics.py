"""`/metrics`, for Prometheus. A request only adds to plain numbers; the client library loads on a scrape."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import TYPE_CHECKING

from starlette.responses import Response

from app.http.lanes import Lanes
from reasoning.tallies import Tally, totals

if TYPE_CHECKING:
    from prometheus_client import Metric

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0)


class Metrics:
    """Only the event loop uses it."""

    def __init__(self, lanes: Lanes) -> None:
        self._lanes = lanes
        self._requests: Counter[tuple[str, int]] = Counter()
        self._cut_short = 0
        self._buckets: defaultdict[str, list[int]] = defaultdict(lambda: [0] * (len(_BUCKETS) + 1))
        self._seconds: defaultdict[str, float] = defaultdict(float)

    def note(self, route: str, status: int, seconds: float, is_whole: bool) -> None:
        self._requests[route, status] += 1
        self._cut_short += not is_whole
        self._buckets[route][bisect_left(_BUCKETS, seconds)] += 1
        self._seconds[route] += seconds

    def response(self) -> Response:
        from prometheus_client import generate_latest

        return Response(generate_latest(self), media_type="text/plain; version=0.0.4")

    def collect(self) -> Iterator[Metric]:
        from prometheus_client import PROCESS_COLLECTOR
        from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

        requests = CounterMetricFamily(
            "scops_requests", "Requests that have ended.", labels=("route", "status")
        )
        for (route, status), count in self._requests.items():
            requests.add_metric((route, str(status)), count)
        latency = HistogramMetricFamily(
            "scops_request_seconds", "From a request's headers to its last byte.", labels=("route",)
        )
        for route, counts in self._buckets.items():
            buckets = list(zip((*map(str, _BUCKETS), "+Inf"), accumulate(counts), strict=True))
            latency.add_metric((route,), buckets, self._seconds[route])
        lanes = GaugeMetricFamily("scops_requests_running", "Requests that wait or run.", labels=("lane",))
        for lane, size in self._lanes.sizes().items():
            lanes.add_metric((lane,), size)
        yield from (requests, latency, lanes)
        yield CounterMetricFamily("scops_responses_cut_short", "Responses not sent whole.", self._cut_short)
        for tally in Tally:
            description, names = tally.value
            family = CounterMetricFamily(f"scops_{tally.name.lower()}", description, labels=names)
            for labels, total in totals(tally).items():
                family.add_metric(labels, total)
            yield family
        yield from PROCESS_COLLECTOR.collect()
