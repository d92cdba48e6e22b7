/** Makes rows of readings that come a few at a time, by their key and their time. */
@NullMarked
package dev.spca.formats.internal.assembly;

import org.jspecify.annotations.NullMarked;
