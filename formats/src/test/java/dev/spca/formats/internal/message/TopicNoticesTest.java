package dev.spca.formats.internal.message;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.formats.Origin;
import dev.spca.formats.internal.sample.Notice;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class TopicNoticesTest {
  private final SampleOptions options = SampleOptions.defaults().withColumns(List.of("a", "rmp"));
  private final SampleParser parser = new SampleParser(options);
  private final TopicNotices notices = new TopicNotices(parser.report(), options);

  private List<Notice> send(int count, @Nullable String message) {
    Origin origin = new Origin("plant", 0, 0);
    byte[] value = message == null ? null : message.getBytes(UTF_8);
    return IntStream.range(0, count)
        .mapToObj(i -> notices.after(parser.parse(null, value, false, 0, origin), origin))
        .flatMap(List::stream)
        .toList();
  }

  @Test
  void aColumnThatNeverAppearsIsReportedOnceWithTheFieldsThatDo() {
    assertThat(send(100, "{\"a\":1,\"rpm\":2}"))
        .singleElement()
        .extracting(Notice::message)
        .asString()
        .contains("--columns names 'rmp'", "'rpm'");
  }

  @Test
  void aTopicThatTurnsBadIsReportedOnceButTombstonesAreNotBad() {
    assertThat(send(50_000, "[1,2]")).isEmpty();
    assertThat(send(3_000, null)).isEmpty();
    assertThat(send(3_000, "{")).extracting(Notice::kind).containsExactly("mostly-rejected");
  }
}
