/** The papers' test problems, generated from a seed. */
@NullMarked
package dev.spca.testkit.internal.problems;

import org.jspecify.annotations.NullMarked;
