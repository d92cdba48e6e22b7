package dev.spca.formats;

import dev.spca.core.CcaModel;

/** A sparse canonical correlation analysis of two sets of features. */
public record CcaRecord(String key, long timestamp, CcaModel model) implements OutputRecord {}
