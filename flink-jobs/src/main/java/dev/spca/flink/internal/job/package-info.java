/** What the online and the batch job have in common. */
@NullMarked
package dev.spca.flink.internal.job;

import org.jspecify.annotations.NullMarked;
