/** Online sparse PCA as a plain Java library. Start at {@link dev.spca.core.OnlineSparsePca}. */
@NullMarked
package dev.spca.core;

import org.jspecify.annotations.NullMarked;
