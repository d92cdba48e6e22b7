package dev.spca.benchmarks.chaos;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.benchmarks.chaos.Plan.Kill;
import dev.spca.benchmarks.chaos.Plan.Moment;
import dev.spca.benchmarks.chaos.Plan.Setup;
import dev.spca.benchmarks.chaos.Plan.Stage;
import dev.spca.benchmarks.chaos.Plan.Victim;
import dev.spca.core.InvalidInputException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlanTest {
  @Test
  void theSeedFixesThePlan() {
    assertThat(Plan.of(100, 1)).isEqualTo(Plan.of(100, 1)).isNotEqualTo(Plan.of(100, 2));
  }

  @Test
  void sixFaultsAreOneOfEachKindAndMeetBothBackends() {
    Plan plan = Plan.of(6, 1);

    assertThat(plan.kills().map(Kill::victim)).containsExactlyInAnyOrder(Victim.values());
    assertThat(plan.stages().stream().map(stage -> stage.setup().backend))
        .containsExactly("heap", "rocksdb");
  }

  @Test
  void aHundredKillsMeetEverySetupAtEveryMomentAndRescaleEach() {
    Plan plan = Plan.of(100, 1);

    assertThat(plan.kills()).hasSize(100);
    assertThat(plan.stages()).extracting(Stage::setup).containsExactly(Setup.values());
    for (Stage stage : plan.stages()) {
      assertThat(stage.kills()).extracting(Kill::moment).contains(Moment.values());
      assertThat(stage.kills())
          .extracting(Kill::victim)
          .containsOnly(
              stage.setup().onCluster
                  ? new Victim[] {Victim.BROKER, Victim.PAUSE, Victim.TASK_MANAGER}
                  : new Victim[] {
                    Victim.BROKER, Victim.PAUSE, Victim.JOB, Victim.FULL_DISK, Victim.BACKLOG
                  });
      assertThat(stage.kills()).anyMatch(kill -> kill.parallelism() != stage.parallelism());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "many", "3 -1", "3 1 1", "99999999999"})
  void badArgumentsAreNamed(String words) {
    assertThatThrownBy(() -> Chaos.run(List.of(words.split(" ", -1)), Path.of(".."), System.out))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("[KILLS [SEED]]", words);
  }
}
