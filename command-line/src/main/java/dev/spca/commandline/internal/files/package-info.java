/** The files that flags name: inputs, and the records in an output folder. */
@NullMarked
package dev.spca.commandline.internal.files;

import org.jspecify.annotations.NullMarked;
