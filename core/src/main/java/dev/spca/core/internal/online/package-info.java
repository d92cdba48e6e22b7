/** The online learners, and the state that they keep for one stream. Not for users. */
@NullMarked
package dev.spca.core.internal.online;

import org.jspecify.annotations.NullMarked;
