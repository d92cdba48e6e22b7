/** Topic creation and client set-up that spca's own commands share. Not for users. */
@NullMarked
package dev.spca.kafka.internal;

import org.jspecify.annotations.NullMarked;
