package dev.spca.formats;

/** Something that spca publishes. {@link Records} turns each kind into JSON and back. */
public sealed interface OutputRecord
    permits EstimateRecord,
        MetricsRecord,
        ScoreRecord,
        IncidentRecord,
        RejectedRecord,
        RoundRecord,
        PathRecord,
        NoticeRecord,
        CcaRecord {

  /** The key that the record is about. */
  String key();

  /** When the record was made, in milliseconds since the epoch. */
  long timestamp();
}
