package dev.spca.core.internal.state;

/**
 * The name under which one part of a key stores itself.
 *
 * @param version the format version in which the part's layout last changed
 */
public record Section(String name, int version) {}
