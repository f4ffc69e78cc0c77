# From the top of the checkout: docker build -f deploy/Dockerfile -t pressmark .
FROM python:3.11-slim-bookworm AS build
COPY . /source
RUN python -m venv /opt/pressmark \
    && /opt/pressmark/bin/pip install --no-cache-dir -r /source/requirements.txt \
    && /opt/pressmark/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN apt-get update \
    && apt-get install -y --no-install-recommends tesseract-ocr tesseract-ocr-jpn tesseract-ocr-jpn-vert \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 999 --home-dir /data --create-home pressmark
COPY --from=build /opt/pressmark /opt/pressmark
ENV PATH=/opt/pressmark/bin:$PATH PRESSMARK_DATA=/data
USER pressmark
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s \
    CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/healthz', timeout=5)"]
ENTRYPOINT ["pressmark"]
CMD ["serve", "--host", "0.0.0.0"]
