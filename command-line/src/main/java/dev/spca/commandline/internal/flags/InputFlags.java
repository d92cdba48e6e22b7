package dev.spca.commandline.internal.flags;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.options.OptionGroup;
import dev.spca.formats.internal.prometheus.PrometheusOptions;
import dev.spca.formats.internal.prometheus.PrometheusQuery;
import dev.spca.formats.internal.sample.SampleOptions;
import dev.spca.formats.internal.table.InputOptions;
import dev.spca.formats.internal.table.TableOptions;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A picocli mixin that gives a command the options of its input. */
public final class InputFlags extends OptionFlags {
  private final Instant now = Instant.now();

  public InputFlags() {
    this(List.of(InputOptions.ALL, InputOptions.MESSAGES, PrometheusOptions.ALL));
  }

  /** For a command that has some of these flags' names in another sense. */
  public InputFlags(List<OptionGroup> groups) {
    super(groups);
  }

  public TableOptions tableOptions(int defaultFeatureLimit) {
    TableOptions options = InputOptions.read(values(), defaultFeatureLimit);
    PrometheusQuery query = PrometheusOptions.read(values(), options.samples(), now);
    return query == null ? options : options.withPrometheus(query);
  }

  /** The same for a job that goes on with each new step of a server, unless --until ends it. */
  public TableOptions streamOptions() {
    TableOptions options = tableOptions(SampleOptions.ONLINE_FEATURE_LIMIT);
    PrometheusQuery query = options.prometheus();
    return query == null || values().find(PrometheusOptions.UNTIL) != null
        ? options
        : options.withPrometheus(query.following());
  }

  /** For a fit, whose rows have no keys. */
  public TableOptions batchOptions() {
    if (values().find(InputOptions.KEY) != null) {
      throw new InvalidInputException(
          "--key is for stream: a fit makes one model of all rows. Leave the column out with --exclude");
    }
    return tableOptions(SampleOptions.BATCH_FEATURE_LIMIT);
  }

  /** The location of --input, or else of --prometheus; null if there is neither. */
  public @Nullable String location(@Nullable String input) {
    PrometheusQuery query = tableOptions(SampleOptions.ONLINE_FEATURE_LIMIT).prometheus();
    if (query != null && input != null) {
      throw new InvalidInputException("--prometheus takes the place of --input; give one of them");
    }
    return query == null ? input : query.location();
  }

  /** The same for a command that must have one. */
  public String requireLocation(@Nullable String input) {
    String location = location(input);
    if (location == null) {
      throw new InvalidInputException(
          "nothing to read: give --input FILE, or --prometheus URL and --query");
    }
    return location;
  }
}
