package dev.spca.flink.internal.options;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.commandline.internal.flags.CommandLines;
import dev.spca.flink.internal.runtime.Identity;
import java.io.IOException;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class InputIdentityTest {
  private static Identity of(String flags) throws IOException {
    StreamFlags parsed = new StreamFlags();
    CommandLines.configure(new CommandLine(parsed))
        .parseArgs(("--input=rows.csv " + flags).strip().split(" "));
    return parsed.job().identity();
  }

  @ParameterizedTest
  @CsvSource({
    "--counters=a,,counters",
    ",--counters=a,counters",
    "--columns=a,,columns",
    "--time=t,--time=u,time",
    "--missing=-1,,missing",
    ",--features-at=after,features-at"
  })
  void aChangeOfWhatAFeatureMeansIsRefusedUnlessItIsAllowed(String before, String now, String flag)
      throws IOException {
    String stored = of(Objects.toString(before, "")).toText();
    Identity changed = of(Objects.toString(now, ""));
    Identity allowed = of("--allow-change=" + flag + " " + Objects.toString(now, ""));

    assertThatThrownBy(() -> changed.requireSameAs(stored))
        .hasMessageContainingAll("--" + flag, "--allow-change " + flag);
    assertThatCode(() -> allowed.requireSameAs(stored)).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--columns=a,b", "--missing=-1", "--exclude=a"})
  void theCuresThatNoticesSuggestMayBeAdded(String flag) throws IOException {
    Identity cured = of(flag);
    String stored = of("").toText();

    assertThatCode(() -> cured.requireSameAs(stored)).doesNotThrowAnyException();
  }

  @Test
  void theShapeOfAModelCannotBeAllowedToChange() {
    assertThatThrownBy(() -> of("--allow-change=components"))
        .hasMessageContaining("needs new state");
  }
}
