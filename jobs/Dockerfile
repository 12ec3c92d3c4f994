# From the repository's root: docker build -f jobs/Dockerfile -t hkdist .
FROM python:3.11-bookworm AS build
COPY . /source
RUN pip wheel --no-deps --wheel-dir /wheel /source

FROM python:3.11-slim-bookworm
# KubeRay's health probes call wget.
RUN apt-get update && apt-get install -y --no-install-recommends wget && rm -rf /var/lib/apt/lists/*
COPY --from=build /wheel /wheel
COPY constraints.txt /wheel/
# With the address of the index that has PyTorch's CPU build, the image is about 3 GB smaller.
ARG TORCH_INDEX=""
RUN test -z "$TORCH_INDEX" || pip install --no-cache-dir -c /wheel/constraints.txt --index-url "$TORCH_INDEX" torch
RUN pip install --no-cache-dir -c /wheel/constraints.txt /wheel/*.whl
RUN useradd --create-home ray
USER ray
WORKDIR /home/ray
