package dev.spca.formats.internal.input;

import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.RawSample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** A {@link MessageMemory} for each key of an input that no engine reads, such as a file. */
public final class MessageMemories {
  /** A key past so many is read by each of its messages alone. */
  private static final int MAX_KEYS = 100_000;

  private final Map<String, MessageMemory> keys = new HashMap<>();
  private final MessageMemory.Context context;

  /** {@code first} are the input's first decoded messages, if they can be seen ahead. */
  public MessageMemories(SampleOptions options, LeftOutFields leftOut, List<Parsed> first) {
    Map<String, List<RawSample.Part>> parts = new HashMap<>();
    first.forEach(
        message ->
            parts
                .computeIfAbsent(message.key(), key -> new ArrayList<>())
                .addAll(RawSample.partsOf(message)));
    parts.forEach((key, own) -> of(key).lookAhead(own));
    List<String> dates =
        parts.values().stream()
            .flatMap(List::stream)
            .map(RawSample.Part::date)
            .filter(Objects::nonNull)
            .toList();
    context = new MessageMemory.Context(options, KeyDates.agreedBy(dates), leftOut);
  }

  /** Gives {@code out} the samples and rejections that a decoded message comes to. */
  public void resolve(Parsed decoded, Consumer<Parsed> out) {
    of(decoded.key()).resolve(decoded, context, out);
  }

  public List<Parsed> resolveAll(List<Parsed> decoded) {
    List<Parsed> resolved = new ArrayList<>();
    decoded.forEach(message -> resolve(message, resolved::add));
    return resolved;
  }

  public OptionalLong readDate(String key, String date) {
    return of(key).readDate(date, context);
  }

  private MessageMemory of(String key) {
    return keys.size() < MAX_KEYS
        ? keys.computeIfAbsent(key, first -> new MessageMemory())
        : keys.getOrDefault(key, new MessageMemory());
  }
}
