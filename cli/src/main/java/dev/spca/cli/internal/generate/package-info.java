/** The generate command, which writes the testkit's problems and a simulated plant as CSV. */
@NullMarked
package dev.spca.cli.internal.generate;

import org.jspecify.annotations.NullMarked;
