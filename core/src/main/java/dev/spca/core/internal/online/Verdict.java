package dev.spca.core.internal.online;

import dev.spca.core.Score;
import dev.spca.core.internal.incidents.IncidentNews;
import dev.spca.core.internal.model.Row;
import org.jspecify.annotations.Nullable;

/**
 * What a stream made of a row, before it learned from it.
 *
 * @param row the row as it is to be learned; null if it is not
 * @param score the row's full score, if that was wanted
 * @param news what the row means for the stream's incidents
 * @param isolatedAnomaly the row's anomaly, or 0 if an incident was open before it
 */
public record Verdict(
    @Nullable Row row,
    boolean alarm,
    @Nullable Score score,
    IncidentNews news,
    double isolatedAnomaly) {}
