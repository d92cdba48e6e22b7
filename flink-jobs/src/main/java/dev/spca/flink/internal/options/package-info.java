/**
 * The jobs' command lines, which are the same for {@code spca} and for a cluster. Flags are read
 * here and become a job's settings; the packages that build Flink's graphs know nothing of picocli.
 */
@NullMarked
package dev.spca.flink.internal.options;

import org.jspecify.annotations.NullMarked;
