package dev.spca.formats.internal.json;

import dev.spca.core.Incident;
import dev.spca.formats.IncidentRecord;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;

/** The fields of {@code spca.incident/1}. */
final class IncidentJson {
  private static final String OPEN = "open";
  private static final String CLOSED = "closed";

  private IncidentJson() {}

  static void write(JsonWriter out, IncidentRecord record) throws IOException {
    writeIncident(out, record.incident());
    out.integer("time", record.time());
  }

  static void writeIncident(JsonWriter out, Incident incident) throws IOException {
    out.count("id", incident.id());
    out.text("state", incident.isOpen() ? OPEN : CLOSED);
    out.count("firstRow", incident.firstRow());
    out.integer("lastRow", incident.lastRow());
    out.flag("critical", incident.critical());
    out.number("severity", incident.severity());
    out.namedNumbers("culprits", incident.culprits());
    if (incident.reason().isPresent()) {
      out.text("reason", label(incident.reason().get()));
    }
  }

  static IncidentRecord read(String key, long timestamp, JsonFields in) {
    return new IncidentRecord(key, timestamp, readIncident(in), in.optionalInteger("time"));
  }

  static Incident readIncident(JsonFields in) {
    boolean open = in.choice("state", new String[] {OPEN, CLOSED}, state -> state).equals(OPEN);
    return new Incident(
        in.count("id"),
        in.count("firstRow"),
        open ? OptionalLong.empty() : OptionalLong.of(in.count("lastRow")),
        in.number("severity"),
        in.namedNumbers("culprits"),
        open
            ? Optional.empty()
            : Optional.of(in.choice("reason", Incident.Reason.values(), IncidentJson::label)),
        in.has("critical") && in.flag("critical"));
  }

  private static String label(Incident.Reason reason) {
    return reason.name().toLowerCase(Locale.ROOT);
  }
}
