/**
 * From the bytes of a Kafka record, or of a line that holds a message, to samples. Not for users.
 */
@NullMarked
package dev.spca.formats.internal.message;

import org.jspecify.annotations.NullMarked;
