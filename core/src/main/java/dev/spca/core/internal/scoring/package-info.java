/**
 * How a row is measured against a model: the anomaly statistics, their alarm limits, and each
 * feature's contribution.
 */
@NullMarked
package dev.spca.core.internal.scoring;

import org.jspecify.annotations.NullMarked;
