/**
 * What a key remembers about its input. {@link dev.spca.formats.internal.input.KeyInput} is the
 * entry.
 */
@NullMarked
package dev.spca.formats.internal.input;

import org.jspecify.annotations.NullMarked;
