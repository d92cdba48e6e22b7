/**
 * What the online and the batch job share: serializers, sinks, file locations, and the check that
 * stored state fits the job.
 */
@NullMarked
package dev.spca.flink.internal.runtime;

import org.jspecify.annotations.NullMarked;
