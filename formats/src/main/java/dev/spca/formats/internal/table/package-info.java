/** Reads tables as people save them. Not for users. */
@NullMarked
package dev.spca.formats.internal.table;

import org.jspecify.annotations.NullMarked;
