/** The online job's graph, from its source to its sinks. */
@NullMarked
package dev.spca.flink.internal.online;

import org.jspecify.annotations.NullMarked;
