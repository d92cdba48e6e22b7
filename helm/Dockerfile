# One image for the Flink jobs and the exporter. From the project's root:
#
#   mvn -DskipTests -Dnative.platform=linux-x86_64 package
#   docker build --platform linux/amd64 -f helm/Dockerfile -t REGISTRY/spca:0.3.0 .
ARG FLINK_IMAGE=flink:2.2.1-java17
FROM ${FLINK_IMAGE}

# Flink's file systems for checkpoints and batch input; also gs-fs-hadoop, azure-fs-hadoop.
ARG FILE_SYSTEMS="s3-fs-presto"

USER root
# ND4J's ARM build links to OpenMP and does not bring it.
RUN apt-get update && apt-get install -y --no-install-recommends libgomp1 && rm -rf /var/lib/apt/lists/*

RUN for name in ${FILE_SYSTEMS}; do \
      mkdir -p "/opt/flink/plugins/$name" && cp /opt/flink/opt/flink-"$name"-*.jar "/opt/flink/plugins/$name/" || exit 1; \
    done

# ND4J goes in lib/, so that a TaskManager loads its native libraries once, and not at each restart.
COPY flink-jobs/target/cluster-lib/ /opt/flink/lib/
# Natives of another platform would fail only at the first row.
RUN platform=linux-$(uname -m | sed s/aarch64/arm64/) && ls /opt/flink/lib/nd4j-native-*-"$platform".jar || \
    { echo "this image is for $platform: build with mvn -Dnative.platform=$platform, or change --platform" >&2; exit 1; }
ADD cli/target/spca-0.3.0.tar.gz /opt/
RUN ln -s /opt/spca-0.3.0 /opt/spca
COPY flink-jobs/target/spca-job.jar /opt/flink/jobs/spca-job.jar

# The base image's flink user, by number so that Kubernetes can see that it is not root.
USER 9999:9999
