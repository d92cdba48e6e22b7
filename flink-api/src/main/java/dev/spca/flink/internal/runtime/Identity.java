package dev.spca.flink.internal.runtime;

import dev.spca.core.InvalidInputException;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.jspecify.annotations.Nullable;

/**
 * The settings that a job's state depends on, each as its flag and value. State is resumed only by
 * a job of the same identity. A flag that the stored identity lacks is not compared, so that a
 * later release can add one.
 *
 * @param changeable the flags that a user may change on purpose
 * @param allowed those of them that are not compared this time
 */
public record Identity(List<Setting> settings, List<String> changeable, List<String> allowed)
    implements Serializable {
  public static final String UNSET = "unset";

  /** Flags that earlier releases did not have, and so ran without. */
  private static final List<Setting> ADDED =
      List.of(
          new Setting("--transform", "none"),
          new Setting("--season", "0d"),
          new Setting("--absent", "missing"),
          new Setting("--angles", UNSET));

  public record Setting(String flag, String value) implements Serializable {}

  public static Identity of(String command) {
    return new Identity(List.of(new Setting("the command", command)), List.of(), List.of());
  }

  public <T> Identity with(String flag, T value) {
    Setting added = new Setting(flag, String.valueOf(value).replace('\n', ' '));
    return new Identity(
        Stream.concat(settings.stream(), Stream.of(added)).toList(), changeable, allowed);
  }

  public Identity changeable(List<String> flags) {
    return new Identity(settings, flags, allowed);
  }

  public Identity allowing(List<String> flags) {
    return new Identity(settings, changeable, flags);
  }

  public Identity withIfGiven(String flag, @Nullable String value) {
    return value == null ? this : with(flag, value);
  }

  /** One line for each setting: {@code flag=value}. */
  public String toText() {
    return settings.stream().map(s -> s.flag + "=" + s.value + "\n").collect(Collectors.joining());
  }

  /** Throws {@link InvalidInputException}, naming the flag, unless the stored identity agrees. */
  public void requireSameAs(String stored) {
    Stream<String> implied =
        ADDED.stream()
            .filter(
                added ->
                    stored.contains("the command=stream") && !stored.contains(added.flag + "="))
            .filter(added -> settings.stream().anyMatch(own -> own.flag.equals(added.flag)))
            .map(added -> added.flag + "=" + added.value);
    for (String line :
        Stream.concat(stored.lines(), implied).filter(text -> text.contains("=")).toList()) {
      String flag = line.substring(0, line.indexOf('='));
      String before = line.substring(flag.length() + 1);
      String now =
          settings.stream()
              .filter(each -> each.flag.equals(flag))
              .map(Setting::value)
              .findFirst()
              .orElse(UNSET);
      if (!before.equals(now) && !allowed.contains(flag)) {
        throw new InvalidInputException(
            "cannot resume: the state was saved with %s %s, and now it is %s; set it back, or start afresh with new state%s"
                .formatted(
                    flag,
                    before,
                    now,
                    changeable.contains(flag)
                        ? ". To keep the models all the same, add --allow-change "
                            + flag.substring(2)
                        : ""));
      }
    }
  }

  /** Checks an operator's restored identity, and stores this one. Call it from initializeState. */
  public void guard(StateInitializationContext context) throws Exception {
    ListState<String> state =
        context
            .getOperatorStateStore()
            .getUnionListState(new ListStateDescriptor<>("identity", StringSerializer.INSTANCE));
    try {
      state.get().forEach(this::requireSameAs);
    } catch (InvalidInputException e) {
      throw UserErrors.fatal(e);
    }
    state.update(List.of(toText()));
  }
}
