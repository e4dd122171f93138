# Debian-based, because the embedded broker's wheel needs glibc.
FROM python:3.13-slim

COPY pyproject.toml requirements.txt README.md /src/
COPY tests/requirements.txt /src/tests/
COPY factory /src/factory
COPY frontend /src/frontend
COPY devices /src/devices
COPY planning /src/planning
COPY orders /src/orders
RUN pip install --no-cache-dir /src && rm -r /src \
    && useradd --system lotone && install -d -o lotone /data

USER lotone
ENV LOTONE_DATA=/data
VOLUME /data
ENTRYPOINT ["lotone"]
