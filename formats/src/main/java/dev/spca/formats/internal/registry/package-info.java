/** Avro and JSON messages whose schemas a schema registry holds. Not for users. */
@NullMarked
package dev.spca.formats.internal.registry;

import org.jspecify.annotations.NullMarked;
