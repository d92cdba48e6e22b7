/** What all operators share: serializers, metrics, and the check that stored state fits the job. */
@NullMarked
package dev.spca.flink.internal.runtime;

import org.jspecify.annotations.NullMarked;
