/**
 * The HTML report: it gathers records in bounded memory, and writes them into one page with its
 * scripts.
 */
@NullMarked
package dev.spca.cli.internal.report;

import org.jspecify.annotations.NullMarked;
