package dev.spca.cli.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.cli.internal.Invocation;
import dev.spca.cli.internal.Tables;
import dev.spca.core.Incident;
import dev.spca.core.Score;
import dev.spca.formats.NoticeRecord;
import dev.spca.formats.ScoreRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  @TempDir Path folder;

  @Test
  void thinningKeepsALonePeakAndEvenSpacing() {
    ThinnedSeries<Integer> peaks = new ThinnedSeries<>(Math::max);
    ThinnedSeries<Integer> positions = new ThinnedSeries<>(Math::min);
    for (int i = 0; i < 100_000; i++) {
      peaks.add(i, i == 31_337 ? 9 : 0, 100);
      positions.add(i, i, 100);
    }
    assertThat(peaks.points(100)).hasSizeBetween(50, 100).containsOnlyOnce(9);
    assertThat(positions.points(10))
        .containsExactly(0, 16_384, 32_768, 49_152, 65_536, 81_920, 98_304);
  }

  @Test
  void aNewRunReplacesTheOldOne() {
    KeyHistory history = new KeyHistory("fit");
    Stories.rounds("fit", 40).forEach(round -> history.add(round, Budget.shared(1)));
    Stories.rounds("fit", 7).forEach(round -> history.add(round, Budget.shared(1)));
    assertThat(history.view(Budget.shared(1)).rounds()).hasSize(7);
  }

  @Test
  void theMostSevereIncidentsAreKeptAndThoseOfAnEarlierRunAreNot() {
    Budget budget = Budget.shared(1_000);
    KeyHistory history = new KeyHistory("k");
    for (int id = 1; id <= 10; id++) {
      Stories.incident("k", id, "flow", Incident.Reason.RECOVERED)
          .forEach(record -> history.add(record, budget));
    }
    IncidentHistory.View kept = history.view(budget).incidents();
    assertThat(kept.count()).isEqualTo(10);
    assertThat(kept.shown()).extracting(IncidentHistory.Shown::id).containsExactly(10L, 9L, 8L);

    history.nextSource();
    history.add(
        new ScoreRecord("k", 0, new Score(1, Optional.empty(), OptionalDouble.empty(), false)),
        budget);
    assertThat(history.view(budget).incidents().shown()).isEmpty();
  }

  @Test
  void aModelCutToItsBudgetKeepsEveryLoadingOfTheFeaturesShown() {
    ModelView view = ModelView.of(Stories.dense("k", 5_000, 3).model(), Budget.shared(1_000));
    assertThat(view.features()).hasSizeBetween(12, 200);
    assertThat(view.components())
        .allMatch(c -> c.size() == 5_000 && c.loadings().length == view.features().size());
  }

  @Test
  void keysPastTheLimitAreAdmittedTo() throws IOException {
    Report report = new Report("test", Set.of(), record -> {});
    for (int i = 0; i <= Report.MAX_KEYS; i++) {
      report.add(new NoticeRecord("key " + i, 0, NoticeRecord.TOO_FEW_ROWS, "1 row"));
    }
    report.write(folder.resolve("page.html"));
    assertThat(report.keyCount()).isEqualTo(Report.MAX_KEYS);
    assertThat(folder.resolve("page.html")).content(UTF_8).contains("\"incomplete\":true");
  }

  @Test
  void aFolderThatIsStillBeingWrittenGivesAPage() throws IOException {
    Path metrics = Tables.write(folder.resolve("metrics.jsonl"), Stories.rounds("my fit", 3));
    Files.writeString(metrics, "{\"schema\":\"spca.ro", StandardOpenOption.APPEND);
    Invocation.of("report", "--input", folder, "--output", folder).output();
    assertThat(folder.resolve("report.html")).content(UTF_8).contains("my fit");
    Invocation.of("report", "--input", folder, "--output", folder, "--key=other")
        .assertMistake("'other'");
  }

  @Test
  void mistakesAreNamed() {
    Invocation.of("report").assertMistake("--input", "--bootstrap-servers");
    Invocation.of("report", "--input", folder).assertMistake(folder.toString());
  }
}
