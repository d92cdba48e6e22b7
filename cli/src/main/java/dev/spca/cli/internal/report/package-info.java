/** The HTML report. Not for users. */
@NullMarked
package dev.spca.cli.internal.report;

import org.jspecify.annotations.NullMarked;
