/** Fantope projection and selection, solved by GradFPS. Not for users. */
@NullMarked
package dev.spca.core.internal.fps;

import org.jspecify.annotations.NullMarked;
