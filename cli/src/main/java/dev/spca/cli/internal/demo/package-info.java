/**
 * The demo command: a generated plant, the scenario that plays on it, and the broker and job that
 * it runs on.
 */
@NullMarked
package dev.spca.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
