/** Compares each key's model with those of the other keys of its kind. */
@NullMarked
package dev.spca.core.internal.peers;

import org.jspecify.annotations.NullMarked;
