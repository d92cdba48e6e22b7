/**
 * The tree of commands, the commands that are small enough for one class, and what they print. A
 * larger command has a package of its own.
 */
@NullMarked
package dev.spca.cli.internal;

import org.jspecify.annotations.NullMarked;
