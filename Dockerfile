FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 FLEETLIFE_DATA_DIR=/data

# The dependencies first, so that a change of code does not fetch them again.
COPY requirements-operator.txt /source/
RUN pip install -r /source/requirements-operator.txt
COPY . /source
RUN pip install --no-deps /source \
    && useradd --create-home --uid 1000 fleetlife \
    && install -d -o fleetlife -g fleetlife -m 700 /data

USER fleetlife
WORKDIR /data
VOLUME /data
EXPOSE 8000
CMD ["sh", "-c", "fleetlife serve --prepare && exec gunicorn --config python:fleet.config.gunicorn fleet.config.wsgi"]
