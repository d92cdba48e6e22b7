package dev.spca.kafka.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class SampleRecordsTest {
  @Test
  void aSchemasIdInAHeaderGoesBeforeTheValue() {
    ConsumerRecord<byte[], byte[]> record =
        new ConsumerRecord<>("t", 0, 0, new byte[] {7}, new byte[] {8, 9});
    record.headers().add("__value_schema_id", new byte[] {0, 0, 0, 0, 5});

    assertThat(SampleRecords.valueOf(record)).containsExactly(0, 0, 0, 0, 5, 8, 9);
    assertThat(SampleRecords.keyOf(record)).containsExactly(7);
  }
}
