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
 */
public record Identity(List<Setting> settings) implements Serializable {
  public record Setting(String flag, String value) implements Serializable {}

  public static Identity of(String command) {
    return new Identity(List.of(new Setting("the command", command)));
  }

  public <T> Identity with(String flag, T value) {
    Setting added = new Setting(flag, String.valueOf(value).replace('\n', ' '));
    return new Identity(Stream.concat(settings.stream(), Stream.of(added)).toList());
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
    for (Setting setting : settings) {
      String prefix = setting.flag + "=";
      for (String line : stored.lines().filter(text -> text.startsWith(prefix)).toList()) {
        String before = line.substring(prefix.length());
        if (!before.equals(setting.value)) {
          throw new InvalidInputException(
              "cannot resume: the state was saved with %s %s, and now it is %s; set it back, or start afresh with new state"
                  .formatted(setting.flag, before, setting.value));
        }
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
