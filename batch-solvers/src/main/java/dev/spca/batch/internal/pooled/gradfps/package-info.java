/** The batch form of GradFPS and its penalty path. The iteration itself is in core. */
@NullMarked
package dev.spca.batch.internal.pooled.gradfps;

import org.jspecify.annotations.NullMarked;
