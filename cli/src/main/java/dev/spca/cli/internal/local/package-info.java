/**
 * Runs a job on a Flink cluster inside this process, and owns its state folder and temporary files.
 */
@NullMarked
package dev.spca.cli.internal.local;

import org.jspecify.annotations.NullMarked;
