/** The records that spca writes, and their JSON. */
@NullMarked
package dev.spca.formats;

import org.jspecify.annotations.NullMarked;
