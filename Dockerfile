# The tag has no patch number, so that a build with --pull has the latest fixes.
FROM python:3.13-slim-trixie AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY service service
COPY migrations migrations
COPY seed_data seed_data
RUN python -m venv /opt/fatigue && /opt/fatigue/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim-trixie
# tini passes signals on and reaps orphans. The fonts print other scripts than Latin, Greek and Cyrillic in a report.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends tini fonts-noto-core fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 fatigue
COPY --from=build /opt/fatigue /opt/fatigue
USER 10001
ENV PATH=/opt/fatigue/bin:$PATH
EXPOSE 8000
# http.client, unlike urllib, pays no heed to http_proxy.
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=8); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["tini", "--"]
CMD ["fatigue-service", "serve", "--host", "0.0.0.0", "--port", "8000"]
