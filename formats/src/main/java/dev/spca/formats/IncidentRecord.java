package dev.spca.formats;

import dev.spca.core.Incident;
import java.util.OptionalLong;

/**
 * An incident of a key, as it opens or as it closes.
 *
 * @param time the own time of the row that opened or closed it, in milliseconds since the epoch, if
 *     that row has one
 */
public record IncidentRecord(String key, long timestamp, Incident incident, OptionalLong time)
    implements OutputRecord {}
