/** The site and the centre of DSSAL1, and their messages. */
@NullMarked
package dev.spca.batch.internal.federated.dssal1;

import org.jspecify.annotations.NullMarked;
