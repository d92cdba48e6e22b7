/** How a setting is declared, once, for the library's builders, the command line and the manual. */
@NullMarked
package dev.spca.core.internal.options;

import org.jspecify.annotations.NullMarked;
