/**
 * Carries a fit's rounds over Kafka, between a centre and sites that are separate programs. Start
 * with {@link dev.spca.kafka.internal.sites.CentreLink} and {@link
 * dev.spca.kafka.internal.sites.SiteLink}.
 */
@NullMarked
package dev.spca.kafka.internal.sites;

import org.jspecify.annotations.NullMarked;
