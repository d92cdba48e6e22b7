/** The flags that several commands take, and how a command line is parsed. */
@NullMarked
package dev.spca.commandline.internal.flags;

import org.jspecify.annotations.NullMarked;
