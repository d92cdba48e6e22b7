/** The stored form of everything that a key remembers, in named sections with versions. */
@NullMarked
package dev.spca.core.internal.state;

import org.jspecify.annotations.NullMarked;
