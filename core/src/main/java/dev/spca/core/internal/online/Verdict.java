package dev.spca.core.internal.online;

import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.core.internal.model.Row;
import org.jspecify.annotations.Nullable;

/**
 * What a stream made of a row, before it learned from it.
 *
 * @param score the row's full score, if that was wanted
 * @param change the incident that the row opened or closed, if it did
 * @param lasting the open incident, if with this row it has come to look like a change of regime
 * @param isolatedAnomaly the row's anomaly, or 0 if an incident was open before it
 */
public record Verdict(
    Row row,
    boolean alarm,
    @Nullable Score score,
    @Nullable Incident change,
    @Nullable Incident lasting,
    double isolatedAnomaly) {}
