/** How each record is laid out in JSON. Not for users. */
@NullMarked
package dev.spca.formats.internal.json;

import org.jspecify.annotations.NullMarked;
