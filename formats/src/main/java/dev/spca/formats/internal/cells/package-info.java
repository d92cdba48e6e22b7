/** The cells of one line or record, and the numbers in them. Not for users. */
@NullMarked
package dev.spca.formats.internal.cells;

import org.jspecify.annotations.NullMarked;
