# A worker image for Dataflow, and for Flink or Spark with DOCKER or EXTERNAL
# workers. From the root of the repository:
#
#   docker build -f runners/Dockerfile -t REGISTRY/chunkbeam-worker .
#
# The entry point is Beam's boot program, of the version in go.mod. It runs the
# binary that each job stages, so the image serves every build of chunkbeam on
# that Beam. The copy in /usr/local/bin is for submitting jobs from a container.
FROM --platform=$BUILDPLATFORM golang:1.26 AS build
ARG TARGETARCH
ENV CGO_ENABLED=0 GOOS=linux GOARCH=$TARGETARCH GOTOOLCHAIN=auto
WORKDIR /src
COPY go.mod go.sum ./
RUN go build -trimpath -o /out/boot github.com/apache/beam/sdks/v2/go/container
COPY . .
RUN go build -trimpath -ldflags="-s -w" -o /out/chunkbeam ./cmd/chunkbeam

# This base has the C library, so a staged binary need not be a static one.
FROM gcr.io/distroless/base-debian13
COPY --from=build /out/boot /opt/apache/beam/boot
COPY --from=build /out/chunkbeam /usr/local/bin/chunkbeam
COPY LICENSE /usr/share/doc/chunkbeam/
ENTRYPOINT ["/opt/apache/beam/boot"]
