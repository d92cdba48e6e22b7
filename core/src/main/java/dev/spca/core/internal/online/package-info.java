/**
 * The online learners: the state of one stream, its settings, and the layouts in which that state
 * is stored.
 */
@NullMarked
package dev.spca.core.internal.online;

import org.jspecify.annotations.NullMarked;
