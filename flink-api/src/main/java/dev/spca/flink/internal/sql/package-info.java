/** The process table functions: their arguments, their state and their columns. */
@NullMarked
package dev.spca.flink.internal.sql;

import org.jspecify.annotations.NullMarked;
