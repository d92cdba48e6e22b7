/** Samples as they arrive from files and topics. Not for users. */
@NullMarked
package dev.spca.formats.internal.sample;

import org.jspecify.annotations.NullMarked;
