package dev.spca.engine.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;

import dev.spca.core.SparseModel;
import dev.spca.core.internal.online.Learner;
import dev.spca.core.internal.options.Option;
import dev.spca.core.internal.options.OptionValues;
import dev.spca.formats.EstimateRecord;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.Origin;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.Records;
import dev.spca.formats.internal.sample.Command;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.sample.SampleOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An engine on maps, with a clock that moves only when it is told to. */
final class EngineHarness implements EngineClock {
  final List<OutputRecord> records = new ArrayList<>();
  MapKeyStore store = new MapKeyStore();
  long now = 1_000_000;
  long budgetBytes = Long.MAX_VALUE;
  private CaughtUpTime caughtUp = new CaughtUpTime(0);
  private Function<String, Optional<SparseModel>> starts;
  private EngineSettings settings;
  private Engine engine;
  long line;

  EngineHarness(EngineSettings settings) {
    restart(settings);
  }

  /** Settings from flags such as {@code emit-every=50}. */
  static EngineSettings settings(List<String> columns, String... flags) {
    return settings(SampleOptions.defaults().withColumns(columns), flags);
  }

  static EngineSettings settings(SampleOptions samples, String... flags) {
    OptionValues values = new OptionValues();
    for (String flag : flags) {
      String[] parts = flag.split("=", 2);
      Option<?> option =
          EngineSettings.optionGroups().stream()
              .flatMap(group -> group.options().stream())
              .filter(each -> each.name().equals(parts[0]))
              .findFirst()
              .orElseThrow();
      set(values, option, parts.length == 1 ? "true" : parts[1]);
    }
    return EngineSettings.of(values, samples, new double[0][]);
  }

  static EngineHarness with(String... flags) {
    return new EngineHarness(settings(List.of(), flags));
  }

  private static <T> void set(OptionValues values, Option<T> option, String text) {
    values.set(option, option.parse(text));
  }

  /** Six features in two groups. */
  static List<double[]> rows(int count, long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    return Stream.generate(
            () -> {
              double[] causes = {3 * random.nextGaussian(), 2 * random.nextGaussian()};
              return IntStream.range(0, 6)
                  .mapToDouble(j -> causes[j / 3] + random.nextGaussian())
                  .toArray();
            })
        .limit(count)
        .toList();
  }

  EngineHarness startingFrom(Function<String, Optional<SparseModel>> models) {
    starts = models;
    restart(settings);
    return this;
  }

  /** A new engine, on state that has passed through its bytes. */
  void restart(EngineSettings next) {
    MapKeyStore restored = new MapKeyStore();
    store.states.forEach((key, state) -> restored.put(key, throughBytes(state)));
    store.learners.forEach(
        (key, learner) -> restored.put(key, Learner.fromBytes(learner.toBytes())));
    restored.timers.putAll(store.timers);
    store = restored;
    settings = next;
    caughtUp = new CaughtUpTime(caughtUp.total());
    caughtUp.report(now);
    StateBudget budget = new StateBudget(budgetBytes, Long.MAX_VALUE, new AtomicLong());
    engine = new Engine(next, starts, store, budget, this, records::add);
    store.states.keySet().forEach(engine::restored);
  }

  @Override
  public long now() {
    return now;
  }

  @Override
  public long caughtUpTime() {
    return caughtUp.total();
  }

  /** Writes the stored form of a key's two halves to new files. */
  void save(String key, Path folder) throws IOException {
    Files.createDirectories(folder);
    try (OutputStream out = Files.newOutputStream(folder.resolve("key"), CREATE_NEW)) {
      KeyStateLayout.write(store.state(key), new DataOutputStream(out));
    }
    Files.write(folder.resolve("learner"), store.learner(key).toBytes(), CREATE_NEW);
  }

  void load(String key, Path folder) throws IOException {
    try (InputStream in = Files.newInputStream(folder.resolve("key"))) {
      store.put(key, KeyStateLayout.read(new DataInputStream(in)));
    }
    store.put(key, Learner.fromBytes(Files.readAllBytes(folder.resolve("learner"))));
    restart();
  }

  void restart() {
    restart(settings);
  }

  private static KeyState throughBytes(KeyState state) {
    try {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      KeyStateLayout.write(state.copy(), new DataOutputStream(bytes));
      return KeyStateLayout.read(
          new DataInputStream(new ByteArrayInputStream(bytes.toByteArray())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  void send(String key, List<String> names, double... values) {
    sendAt(Sample.NO_TIME, key, names, values);
  }

  void accept(Parsed parsed) {
    engine.accept(parsed);
  }

  void sendAt(long time, String key, List<String> names, double... values) {
    engine.accept(
        new Sample(key, values.clone(), names, Origin.line("rows.csv", ++line), new byte[0], time));
  }

  void send(String key, List<double[]> rows) {
    rows.forEach(row -> send(key, List.of(), row));
  }

  /** Lets seconds pass, and fires the timers that fall in them. */
  void pass(int seconds) {
    pass(seconds, true);
  }

  void pass(int seconds, boolean isCaughtUp) {
    for (int i = 0; i < seconds; i++) {
      now += 1000;
      if (isCaughtUp) {
        caughtUp.report(now);
      }
      for (Map.Entry<String, Long> timer : new TreeMap<>(store.timers).entrySet()) {
        if (timer.getValue() <= now) {
          store.timers.remove(timer.getKey());
          engine.onTimer(timer.getKey(), timer.getValue());
        }
      }
    }
  }

  void finish() {
    List.copyOf(store.states.keySet()).forEach(engine::finish);
  }

  <R extends OutputRecord> List<R> published(Class<R> type) {
    return records.stream().filter(type::isInstance).map(type::cast).toList();
  }

  List<String> notices() {
    return published(NoticeRecord.class).stream().map(NoticeRecord::kind).toList();
  }

  SparseModel lastModel(String key) {
    return published(EstimateRecord.class).stream()
        .filter(each -> each.key().equals(key))
        .reduce((a, b) -> b)
        .orElseThrow()
        .model();
  }

  /** Every record with all its digits, less the time that solves took. */
  List<String> json() {
    return records.stream()
        .map(
            record ->
                new String(Records.toJson(record), UTF_8).replaceAll("\"seconds\":[^,}]*", ""))
        .toList();
  }

  void obey(Command.Verb verb, String key, long until) {
    engine.obey(Command.of(verb, key, until, Long.MAX_VALUE), key);
  }
}
