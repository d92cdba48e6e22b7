package dev.spca.monitoring.internal;

import static dev.spca.monitoring.internal.Fixtures.metrics;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.core.Incident;
import dev.spca.formats.IncidentRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import io.prometheus.client.exporter.common.TextFormat;
import java.io.IOException;
import java.io.StringWriter;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FleetTest {
  private static final long MINUTE = 60_000;

  private final Fleet fleet = new Fleet(100, Duration.ofHours(1), 0);

  private String text(long now) throws IOException {
    Page page = new Page();
    FleetSeries.addTo(page, fleet, now);
    StringWriter text = new StringWriter();
    TextFormat.write004(text, Collections.enumeration(page.families()));
    return new String(text.toString().getBytes(UTF_8), UTF_8);
  }

  private List<String> series(long now) throws IOException {
    return text(now).lines().filter(line -> !line.startsWith("#")).toList();
  }

  @Test
  void aKeyShowsItsLastMetrics() throws IOException {
    fleet.accept(metrics("pump", 0, 1, 0));
    fleet.accept(metrics("pump", 1000, 2, 0.125));
    assertThat(series(3500))
        .contains(
            "spca_average_regret{key=\"pump\",} 0.25",
            "spca_regret{key=\"pump\",} 25.0",
            "spca_loss{key=\"pump\",} -900.0",
            "spca_rows_total{key=\"pump\",} 2000.0",
            "spca_alarms_total{key=\"pump\",} 20.0",
            "spca_subspace_change{key=\"pump\",} 0.125",
            "spca_estimate_age_seconds{key=\"pump\",} 2.5",
            "spca_loading{key=\"pump\",component=\"1\",feature=\"flow \\\"in\\\"\",} -0.8");
  }

  @Test
  void tenThousandKeysMakeNoMoreSeriesThanTheCapAndAreAllCounted() throws IOException {
    IntStream.range(0, 100).forEach(i -> fleet.accept(metrics("k" + i, 0, 1, 0)));
    int atTheCap = series(0).size();
    IntStream.range(100, 10_000).forEach(i -> fleet.accept(metrics("k" + i, 0, 1, 0)));
    fleet.accept(metrics("k9999", 0, 2, 0));
    assertThat(series(0))
        .hasSize(atTheCap)
        .contains(
            "spca_exported_keys 100.0",
            "spca_unexported_keys 9900.0",
            "spca_fleet_alarms_total 100010.0");
  }

  @Test
  void fitsNoticesAndCountedKeysAreBoundedToo() {
    for (int i = 0; i < Fleet.MAX_COUNTED_KEYS + 1000; i++) {
      fleet.accept(metrics("k" + i, 0, 1, 0));
      fleet.accept(Fixtures.round("fit" + i, 0, 1));
      fleet.accept(new NoticeRecord("k", 0, "kind" + i, "words"));
    }
    Fleet.Snapshot snapshot = fleet.snapshot(0);
    assertThat(snapshot.unexportedKeys()).isEqualTo(Fleet.MAX_COUNTED_KEYS);
    assertThat(snapshot.fits())
        .hasSize(Fleet.MAX_FITS)
        .containsKey("fit" + (Fleet.MAX_COUNTED_KEYS + 999));
    assertThat(snapshot.notices())
        .hasSize(Fleet.MAX_NOTICE_KINDS + 1)
        .containsKeys("other", "lost-rows");
  }

  @Test
  void aSilentKeyGivesItsPlaceToAWaitingOne() {
    IntStream.range(0, 100).forEach(i -> fleet.accept(metrics("old" + i, 0, 1, 0)));
    fleet.accept(metrics("new", 50 * MINUTE, 1, 0));
    assertThat(fleet.snapshot(61 * MINUTE).keys()).isEmpty();
    fleet.accept(metrics("new", 62 * MINUTE, 2, 0));
    assertThat(fleet.snapshot(62 * MINUTE).keys()).containsOnlyKeys("new");
    assertThat(fleet.snapshot(62 * MINUTE).unexportedKeys()).isZero();
  }

  @Test
  void aKeyThatTheJobDroppedDoesNotLingerAsStale() {
    fleet.accept(metrics("pump", 0, 1, 0));
    fleet.accept(new NoticeRecord("pump", 1, NoticeRecord.EXPIRED, "idle"));
    assertThat(fleet.snapshot(1).keys()).isEmpty();
    assertThat(fleet.snapshot(1).unexportedKeys()).isZero();
  }

  @Test
  void fleetCountsTakeOnlyWhatHappenedInView() {
    fleet.accept(metrics("pump", 0, 500, 0));
    assertThat(fleet.snapshot(0).rows()).isZero();
    fleet.accept(metrics("pump", 0, 502, 0));
    fleet.accept(metrics("pump", 0, 1, 0));
    assertThat(fleet.snapshot(0).rows()).isEqualTo(3000);
    assertThat(fleet.snapshot(0).alarms()).isEqualTo(30);
  }

  @Test
  void anIncidentNamesItsCulpritAndIsHeldAfterItCloses() throws IOException {
    fleet.accept(Fixtures.opens("pump", 0, "rpm"));
    assertThat(series(MINUTE))
        .contains(
            "spca_incident_open{key=\"pump\",culprit=\"rpm\",} 1.0",
            "spca_incident_culprit_share{key=\"pump\",feature=\"rpm\",} 0.75",
            "spca_incident_severity{key=\"pump\",} 3.5",
            "spca_incident_age_seconds{key=\"pump\",} 60.0",
            "spca_fleet_open_incidents 1.0");
    fleet.accept(Fixtures.closes("pump", MINUTE));
    assertThat(series(2 * MINUTE))
        .filteredOn(line -> line.contains("pump"))
        .containsExactly("spca_incident_open{key=\"pump\",culprit=\"rpm\",} 0.0");
    assertThat(series(4 * MINUTE))
        .contains("spca_fleet_incidents_total 1.0", "spca_fleet_open_incidents 0.0")
        .noneMatch(line -> line.contains("pump"));
  }

  @Test
  void keysWithIncidentsBorrowPlacesWithinTheCap() throws IOException {
    IntStream.range(0, 300).forEach(i -> fleet.accept(metrics("k" + i, 0, 9, 0)));
    fleet.accept(Fixtures.opens("k299", 1, "rpm"));
    assertThat(keysWithSeries()).hasSize(100).contains("k299");
    IntStream.range(0, 250).forEach(i -> fleet.accept(Fixtures.opens("k" + i, 2, "rpm")));
    assertThat(keysWithSeries()).hasSize(100).contains("k299");
    assertThat(series(2))
        .contains("spca_fleet_open_incidents 251.0", "spca_unexported_incidents 151.0");
  }

  private List<String> keysWithSeries() throws IOException {
    return Pattern.compile("key=\"(\\w+)")
        .matcher(text(2))
        .results()
        .map(m -> m.group(1))
        .distinct()
        .toList();
  }

  @Test
  void anIncidentOlderThanTheLookbackStaysOpenOnlyWhileItsKeyLivesOn() {
    for (String key : List.of("alive", "silent", "expired", "begun again")) {
      fleet.accept(Fixtures.opens(key, -600 * MINUTE, "rpm"));
    }
    fleet.accept(Fixtures.opens("back", -MINUTE, "rpm"));
    fleet.accept(new NoticeRecord("back", -20 * MINUTE, NoticeRecord.EXPIRED, "idle"));
    fleet.accept(metrics("alive", -10 * MINUTE, 9, 0));
    fleet.accept(metrics("begun again", -10 * MINUTE, 0, 0));
    fleet.accept(Fixtures.opens("expired", -30 * MINUTE, "rpm"));
    fleet.accept(new NoticeRecord("expired", -10 * MINUTE, NoticeRecord.EXPIRED, "idle"));
    assertThat(fleet.snapshot(0).incidents()).containsOnlyKeys("alive", "back");
    assertThat(fleet.snapshot(0).openedIncidents()).isEqualTo(2);
  }

  @Test
  void aJumpBetweenTwoScrapesIsHeldForFiveMinutes() throws IOException {
    fleet.accept(metrics("pump", 0, 1, 1.5));
    fleet.accept(metrics("pump", 1, 2, 0.25));
    assertThat(series(4 * MINUTE)).contains("spca_subspace_change_peak{key=\"pump\",} 1.5");
    fleet.accept(metrics("pump", 6 * MINUTE, 3, 0.125));
    assertThat(series(6 * MINUTE)).contains("spca_subspace_change_peak{key=\"pump\",} 0.125");
  }

  @Test
  void anyKeyTextMakesAPageThatPromtoolAccepts() throws Exception {
    for (String key : List.of("a \"b\" \\ é", "x\"} 1\nspca_fake 2", "\ud800", "\ud801", "")) {
      fleet.accept(metrics(key, 0, 1, 0));
      fleet.accept(Fixtures.round(key, 0, 3));
      fleet.accept(Fixtures.opens(key, 0, key));
    }
    assertThat(series(0)).doesNotHaveDuplicates().noneMatch(line -> line.startsWith("spca_fake"));
    Fixtures.promtool(text(0), "check", "metrics");
  }

  private static Incident incident(long id, String culprit, boolean critical) {
    return new Incident(
        id, 100 * id, OptionalLong.empty(), 2, Map.of(culprit, 1.0), Optional.empty(), critical);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void newsMakesAnIncidentCriticalWhicheverTopicIsReadFirst(boolean newsFirst) throws IOException {
    OutputRecord opening =
        new IncidentRecord("pump", 0, incident(1, "oil", false), OptionalLong.empty());
    OutputRecord news =
        new NoticeRecord(
            "pump",
            1,
            NoticeRecord.INCIDENT_UPDATED,
            "news",
            Optional.of(incident(1, "rpm", true)));

    (newsFirst ? List.of(news, opening) : List.of(opening, news)).forEach(fleet::accept);

    assertThat(series(2))
        .contains(
            "spca_incident_critical{key=\"pump\",culprit=\"rpm\",} 1.0",
            "spca_fleet_critical_incidents 1.0")
        .noneMatch(line -> line.contains("oil"));
  }

  @Test
  void aCriticalIncidentBetweenTwoScrapesIsNotHiddenByTheNextWarning() throws IOException {
    Incident closed =
        new Incident(
            1,
            100,
            OptionalLong.of(120),
            9,
            Map.of("oil", 1.0),
            Optional.of(Incident.Reason.RECOVERED),
            true);

    Stream.of(incident(1, "oil", false), closed, incident(2, "rpm", false))
        .forEachOrdered(
            each -> fleet.accept(new IncidentRecord("pump", 0, each, OptionalLong.empty())));

    assertThat(series(MINUTE))
        .contains("spca_incident_critical{key=\"pump\",culprit=\"oil\",} 0.0");
    assertThat(series(3 * MINUTE)).noneMatch(line -> line.startsWith("spca_incident_critical"));
  }
}
