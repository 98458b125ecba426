# One image with both binaries. From the top folder: docker build -f deploy/Dockerfile -t nehive .
FROM rust:1.94-bookworm AS build
WORKDIR /src
COPY . .
RUN cargo build --release --locked -p nehive -p nehive-worker

FROM debian:bookworm-slim
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /src/target/release/nehive /src/target/release/nehive-worker /usr/local/bin/
# A number, so that Kubernetes can tell that it is not root.
USER 65532:65532
EXPOSE 8642
CMD ["nehive", "serve", "--listen", "0.0.0.0:8642"]
