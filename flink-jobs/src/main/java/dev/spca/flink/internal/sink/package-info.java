/** Where a job's records go: a folder or Kafka, each exactly once. */
@NullMarked
package dev.spca.flink.internal.sink;

import org.jspecify.annotations.NullMarked;
