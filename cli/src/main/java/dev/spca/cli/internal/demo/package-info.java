/** The demo. Not for users. */
@NullMarked
package dev.spca.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
