/**
 * How a stream's rows become incidents. {@link dev.spca.core.internal.incidents.IncidentMonitor} is
 * the entry; docs/method.md gives the method.
 */
@NullMarked
package dev.spca.core.internal.incidents;

import org.jspecify.annotations.NullMarked;
