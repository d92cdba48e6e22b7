/** The Kafka source, which notices when stored offsets are no longer those of the topic. */
@NullMarked
package dev.spca.flink.internal.topic;

import org.jspecify.annotations.NullMarked;
