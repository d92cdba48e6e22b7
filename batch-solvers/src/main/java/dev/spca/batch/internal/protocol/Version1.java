package dev.spca.batch.internal.protocol;

import dev.spca.batch.internal.protocol.Field.Items;
import dev.spca.batch.internal.protocol.Field.Nested;
import dev.spca.batch.internal.protocol.Field.Numbers;
import dev.spca.batch.internal.protocol.Field.Text;
import dev.spca.batch.internal.protocol.Field.Value;
import java.io.IOException;
import java.lang.reflect.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads the messages in the checkpoints of release 0.1.0, whose values had positions and no names.
 *
 * <pre>
 * message = 1:byte · count:int · value…
 * value   = 'S' · matrix | 'C' · matrix | 'W' · count:int · text… | 'M' · message
 * </pre>
 *
 * <p>The bytes do not say what kind of message they are. So the values are kept as one list, which
 * can be passed on and saved again, and get their names when they are read as a record.
 */
final class Version1 {
  private static final String VALUES = "version 1";

  /**
   * For each record that was stored, its fields in the order of the values. A dash skips a value,
   * and a number after the record's name picks the layout of that many values.
   */
  private static final Map<String, List<String>> LAYOUTS =
      """
      CentreOperator$State round bytesSent broadcast centre
      SitesOperator$State index round site posted post
      FitCentre$State stage header warnings reference draft seconds scaling solver
      FitSite$State checksum columns scaling solver
      Stage$Broadcast stage content
      Stage$Reference means
      Stage$Begin scaling broadcast
      Header source features split
      Scaling rows center deviations coverage standardize split
      FitResult$Pca - model solution path
      Variable matrix factored
      PathPoint lambda features explainedRatio status
      SparseModel algorithm rows lambda features center scale components solver detector warnings keptVariance
      Component loadings variance explainedRatio noise
      RecordCodec$Entries names values
      SolverReport status objective gap rounds seconds
      Detector kind scoreCovariance variances neighbours weights alarmRate limits
      Detector$Limit rate anomaly
      Federated$Request/2 stage basis
      Federated$Request stage step
      Federated$Step iteration content
      FederatedCentre$State stage current objective start end running
      Iteration$Start basis variances rounds
      Iteration$End basis lambda penalty converged rounds
      StallDetector$State current best rounds
      PowerCentre$Broadcast consensus momentum
      PowerCentre$State iterate consensus variance streak rounds
      FapsSite$State basis previous rival boost reviewedDistance rounds
      Dssal1$Broadcast consensus curvature boost
      Dssal1$Dssal1Site$State basis projected firstPenalty
      Dssal1Centre$State consensus multiplier lastMove boost rounds stalls
      Thanos$Broadcast/5 order parameters
      Thanos$Broadcast order parameters start
      Thanos$Parameters lambda curvature smoothing longestStep
      Thanos$Post point tracker step
      ThanosCentre$State order caution converged steps rounds stalls
      ThanosSite$State point direction tracker step
      """
          .lines()
          .map(line -> List.of(line.split(" ", -1)))
          .collect(
              Collectors.toMap(words -> words.get(0), words -> words.subList(1, words.size())));

  private Version1() {}

  /** Reads what follows a message's version byte. */
  static Message read(MessageFormat in, int depth) throws IOException {
    List<Value> values = new ArrayList<>();
    for (int left = in.count(depth); left > 0; left--) {
      int kind = in.tag();
      if (kind == 'S' || kind == 'C') {
        values.add(new Numbers(in.matrix()));
      } else if (kind == 'W') {
        List<Value> words = new ArrayList<>();
        for (int more = in.count(depth); more > 0; more--) {
          words.add(new Text(in.text()));
        }
        values.add(new Items(words));
      } else if (kind == 'M' && in.tag() == 1) {
        values.add(new Nested(read(in, depth + 1)));
      } else {
        throw new IOException("expected a kind of value, found byte " + kind);
      }
    }
    return values.isEmpty()
        ? Message.EMPTY
        : new Message(Map.of(VALUES, new Field(Merge.Rule.FIRST, new Items(values))));
  }

  /**
   * Names the values of a version 1 message as a record's fields. Other messages pass unchanged.
   */
  static Message withNames(Message message, Class<?> record) {
    Field field = message.fields().get(VALUES);
    if (field == null || !(field.value() instanceof Items values)) {
      return message;
    }
    try {
      return take(new ArrayDeque<>(values.items()), record);
    } catch (NoSuchElementException | ClassCastException | IndexOutOfBoundsException e) {
      throw new IllegalArgumentException(
          "a message of version 1 is not a " + record.getSimpleName(), e);
    }
  }

  private static Message take(Deque<Value> values, Class<?> record) {
    String key = record.getName().substring(record.getPackageName().length() + 1);
    Map<String, Field> fields = new LinkedHashMap<>();
    for (String name :
        LAYOUTS.getOrDefault(key + "/" + values.size(), LAYOUTS.getOrDefault(key, List.of()))) {
      if (name.equals("-")) {
        values.remove();
        continue;
      }
      Type type = RecordCodec.typeOf(record, name);
      Value value = take(values, key + "." + name, type);
      // An empty message stood for a record that was not there yet.
      if (type == Message.class || !value.equals(new Nested(Message.EMPTY))) {
        fields.put(name, new Field(Merge.Rule.FIRST, value));
      }
    }
    return new Message(fields);
  }

  private static Value take(Deque<Value> values, String field, Type type) {
    return switch (field) {
      case "Component.noise" -> Numbers.of(0);
      case "SparseModel.keptVariance" -> Numbers.of();
      case "Header.split" ->
          Numbers.of(Integer.parseInt(((Text) takeByType(values, String.class)).text()));
      case "Detector.scoreCovariance" ->
          new Items(
              Stream.of(((Numbers) values.remove()).matrix().toRows())
                  .<Value>map(Numbers::of)
                  .toList());
      default -> takeByType(values, type);
    };
  }

  /** A record's values often stood among its parent's, and a list's followed their count. */
  private static Value takeByType(Deque<Value> values, Type type) {
    Class<?> raw = RecordCodec.raw(type);
    if (raw == Map.class || (raw.isRecord() && !(values.element() instanceof Nested))) {
      return new Nested(take(values, raw == Map.class ? RecordCodec.Entries.class : raw));
    }
    Value value = values.remove();
    if (raw == String.class || raw.isEnum()) {
      return ((Items) value).items().get(0);
    } else if (value instanceof Numbers count
        && (raw == List.class || Object[].class.isAssignableFrom(raw))) {
      List<Value> items = new ArrayList<>();
      while (items.size() < count.matrix().data()[0]) {
        items.add(takeByType(values, RecordCodec.element(type)));
      }
      return new Items(items);
    }
    return value;
  }
}
