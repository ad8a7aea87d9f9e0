FROM python:3.11.9-slim-bookworm AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY service service
COPY migrations migrations
COPY seed_data seed_data
RUN python -m venv /opt/fatigue && /opt/fatigue/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11.9-slim-bookworm
COPY --from=build /opt/fatigue /opt/fatigue
RUN useradd --create-home --uid 10001 fatigue
USER 10001
ENV PATH=/opt/fatigue/bin:$PATH
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz', timeout=8)"]
CMD ["fatigue-service", "serve", "--host", "0.0.0.0", "--port", "8000"]
