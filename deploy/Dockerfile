FROM python:3.11-slim-bookworm AS build
WORKDIR /source
RUN python -m venv /opt/tanebi
COPY requirements/run.txt requirements/
RUN /opt/tanebi/bin/pip install --no-cache-dir --require-hashes -r requirements/run.txt
COPY . .
RUN /opt/tanebi/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim-bookworm
COPY --from=build /opt/tanebi /opt/tanebi
RUN useradd --create-home tanebi
USER tanebi
WORKDIR /home/tanebi
ENV PATH=/opt/tanebi/bin:$PATH
ENTRYPOINT ["tanebi"]
CMD ["web", "--bind=0.0.0.0:8000"]
