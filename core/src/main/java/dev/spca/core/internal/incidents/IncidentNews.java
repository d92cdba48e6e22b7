package dev.spca.core.internal.incidents;

import dev.spca.core.Incident;
import org.jspecify.annotations.Nullable;

/**
 * What a row means for its stream's incidents.
 *
 * @param severity NaN until the levels are known
 * @param change the incident that the row opened or closed, if it did
 * @param update the open incident, if with this row it has become critical or has another culprit
 * @param lasting the open incident, if with this row it has come to look like a change of regime
 */
public record IncidentNews(
    double severity,
    @Nullable Incident change,
    @Nullable Incident update,
    @Nullable Incident lasting) {

  public static final IncidentNews NONE = new IncidentNews(Double.NaN, null, null, null);
}
