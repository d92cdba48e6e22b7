package dev.spca.formats.internal.sample;

import dev.spca.formats.Origin;
import dev.spca.formats.RejectionCause;

/** A record that cannot be learned from, and why, in words for the user. */
public record Rejection(
    String key, RejectionCause cause, String reason, Origin origin, byte[] excerpt)
    implements Parsed {}
