/** The results as CSV, for spreadsheets, pandas and R. Not for users. */
@NullMarked
package dev.spca.formats.internal.csv;

import org.jspecify.annotations.NullMarked;
