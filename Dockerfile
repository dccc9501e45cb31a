FROM python:3.11-slim-bookworm AS base
# Numba keeps kernels for one CPU model. "generic" makes those of the build machine load on any other.
ENV PATH=/opt/asra/bin:$PATH \
    UTMAX_CACHE_DIR=/opt/asra/kernels \
    NUMBA_CPU_NAME=generic

FROM base AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY app app
COPY solver solver
RUN python3 -m venv /opt/asra \
    && pip install --no-cache-dir --constraint constraints.txt ".[cluster]" \
    && asra compile

FROM base
RUN groupadd --gid 10001 asra \
    && useradd --uid 10001 --gid asra --no-create-home --home-dir /tmp asra \
    && install -d -o asra -g asra /data
COPY --from=build /opt/asra /opt/asra
# Only /data and /tmp are written to.
ENV HOME=/tmp \
    PYTHONUNBUFFERED=1 \
    ASRA_HOST=0.0.0.0 \
    ASRA_PORT=8000 \
    ASRA_DATA_DIR=/data
USER 10001:10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s \
    CMD ["python3", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['ASRA_PORT'])); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["asra"]
CMD ["serve"]
