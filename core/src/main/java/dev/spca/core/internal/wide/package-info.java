/**
 * Rows of more names than a covariance can hold. {@link dev.spca.core.internal.wide.Sketch} is the
 * entry; docs/method.md gives the method.
 */
@NullMarked
package dev.spca.core.internal.wide;

import org.jspecify.annotations.NullMarked;
