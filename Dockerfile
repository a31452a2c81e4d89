FROM python:3.11-bookworm AS build
COPY pyproject.toml README.md LICENSE NOTICE.md /src/
COPY app /src/app
COPY planner /src/planner
COPY reasoning /src/reasoning
RUN python -m venv /opt/scops
RUN /opt/scops/bin/pip wheel --no-deps --wheel-dir /wheels /src
RUN /opt/scops/bin/pip install /wheels/scops-*.whl

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --create-home scops && install -d -o scops /data /var/cache/scops
COPY --from=build /opt/scops /opt/scops
ENV PATH=/opt/scops/bin:$PATH SCOPS_HOST=0.0.0.0 SCOPS_PORT=8000 SCOPS_CACHE=/var/cache/scops
USER 10001
VOLUME ["/data", "/var/cache/scops"]
EXPOSE 8000
# The port opens once the reasoning is done, which large data makes slow.
HEALTHCHECK --interval=10s --timeout=5s --start-period=15m CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['SCOPS_PORT'])); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["scops"]
CMD ["serve", "/data"]
