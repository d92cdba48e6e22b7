/** Checks of published records against their JSON Schemas. */
@NullMarked
package dev.spca.testkit.internal.schemas;

import org.jspecify.annotations.NullMarked;
