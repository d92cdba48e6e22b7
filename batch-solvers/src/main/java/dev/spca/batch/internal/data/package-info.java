/** A site's rows, and what the sites agree on before a solver starts. */
@NullMarked
package dev.spca.batch.internal.data;

import org.jspecify.annotations.NullMarked;
