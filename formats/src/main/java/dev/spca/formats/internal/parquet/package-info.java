/** Parquet files, read with Apache Parquet's column decoders and without Hadoop. */
@NullMarked
package dev.spca.formats.internal.parquet;

import org.jspecify.annotations.NullMarked;
