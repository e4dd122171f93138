# Debian-based, because the embedded broker's wheel needs glibc.
FROM python:3.13-slim-trixie

# pg_dump and psql, for `backup` and `restore`. Their version is that of compose.yaml's server.
RUN apt-get update && apt-get install --yes --no-install-recommends postgresql-client-17 \
    && rm -r /var/lib/apt/lists/*

COPY pyproject.toml requirements.txt README.md /src/
COPY tests/requirements.txt /src/tests/
COPY factory /src/factory
COPY frontend /src/frontend
COPY devices /src/devices
COPY planning /src/planning
COPY orders /src/orders
RUN pip install --no-cache-dir /src && rm -r /src \
    && useradd --system --uid 999 --create-home lotone && install -d -m 700 -o lotone /data

USER lotone
ENV LOTONE_DATA=/data
VOLUME /data
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["lotone"]
CMD ["help"]
