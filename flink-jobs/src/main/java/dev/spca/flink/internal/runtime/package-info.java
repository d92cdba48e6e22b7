/** What the two jobs share: serializers, sources, sinks and settings. Not for users. */
@NullMarked
package dev.spca.flink.internal.runtime;

import org.jspecify.annotations.NullMarked;
