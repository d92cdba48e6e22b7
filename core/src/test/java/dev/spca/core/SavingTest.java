package dev.spca.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.testkit.internal.problems.Planted;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SavingTest {
  private static final int SIGNATURE = 8;

  private final Planted problem = new Planted(40, 1);
  private final double[][] rows = problem.next(700).toRows();
  private final Path folder;
  private final Path file;

  SavingTest(@TempDir Path folder) {
    this.folder = folder;
    file = folder.resolve("saved");
  }

  private OnlineSparsePca learnerOf(int count) {
    OnlineSparsePca learner = OnlineSparsePca.builder().build();
    learner.update(Arrays.copyOf(rows, count));
    return learner;
  }

  @ParameterizedTest
  @EnumSource(OnlineAlgorithm.class)
  void aLoadedLearnerCarriesOnBitForBit(OnlineAlgorithm algorithm) throws IOException {
    Arrays.stream(rows, 500, 540).forEach(row -> row[3] += 30);
    List<Incident> expected = new ArrayList<>();
    List<Incident> heard = new ArrayList<>();
    OnlineSparsePca.Builder builder =
        OnlineSparsePca.builder()
            .algorithm(algorithm)
            .components(3)
            .standardize(true)
            .keepVariance(0.85)
            .maxFeatures(18)
            .halfLife(400)
            .batchSize(48)
            .solveEvery(200)
            .rNormWeight(0.2)
            .alarmRate(0.05)
            .alarmAfter(2)
            .sensitivity(1.5)
            .skipAlarmed(true)
            .reference(problem.truth().toRows());
    OnlineSparsePca straight = builder.onIncident(expected::add).build();
    OnlineSparsePca resumed = builder.build();

    for (int i = 0; i < rows.length; i++) {
      if (Set.of(0, 5, 200, 333, 520).contains(i)) {
        resumed.save(file);
        resumed = OnlineSparsePca.load(file).onIncident(heard::add);
        assertThat(resumed.isReady()).isEqualTo(i >= 200);
        if (resumed.isReady()) {
          assertThat(resumed.progress()).isEqualTo(straight.progress());
          assertThat(resumed.model().components()).isEqualTo(straight.model().components());
        }
      }
      assertThat(resumed.scoreAndUpdate(rows[i])).isEqualTo(straight.scoreAndUpdate(rows[i]));
    }

    assertThat(resumed.model().detector()).isEqualTo(straight.model().detector());
    assertThat(heard).isNotEmpty().isEqualTo(expected);
    assertThat(folder.toFile().list()).containsExactly("saved");
  }

  @Test
  void aLoadedLearnerRefitsAsOftenAsTheSavedOne() throws IOException {
    double[][] many = problem.next(10_000).toRows();
    List<Score> scores = new ArrayList<>();
    for (double share : new double[] {0, 0.2}) {
      OnlineSparsePca straight =
          OnlineSparsePca.builder().solveEvery(100).refitShare(share).build();
      straight.save(file);
      OnlineSparsePca loaded = OnlineSparsePca.load(file);
      straight.update(many);
      loaded.update(many);
      Score score = straight.scoreAndUpdate(rows[0]);
      assertThat(loaded.scoreAndUpdate(rows[0])).isEqualTo(score);
      scores.add(score);
    }
    assertThat(scores).doesNotHaveDuplicates();
  }

  @Test
  void aLoadedModelEqualsTheSavedOne() throws IOException {
    List<String> names = IntStream.range(0, 40).mapToObj(j -> "Größe " + j).toList();
    OnlineSparsePca learner = OnlineSparsePca.builder().features(names).build();
    learner.update(rows);

    learner.model().save(file);

    assertThat(SparseModel.load(file)).isEqualTo(learner.model());
  }

  @Test
  void aFlippedBitOrAShortFileIsNoticed() throws IOException {
    learnerOf(100).save(file);
    byte[] good = Files.readAllBytes(file);

    for (int at = SIGNATURE; at < good.length; at += 1 + at / 4) {
      byte[] flipped = good.clone();
      flipped[at] ^= 1;
      assertRefused(flipped, "is damaged or cut short");
      assertRefused(Arrays.copyOf(good, at), "is damaged or cut short");
    }
  }

  @Test
  void aFileOfAnotherKindOrReleaseIsNamedAsSuch() throws IOException {
    learnerOf(100).model().save(file);
    assertRefused(Files.readAllBytes(file), "holds a model, not a learner; open it with Sparse");
    assertRefused(new byte[0], "is not a learner");
    assertRefused(new byte[100], "is not a learner");

    learnerOf(100).save(file);
    byte[] good = Files.readAllBytes(file);
    assertRefused(checksummed(Arrays.copyOf(good, 30)), "is not laid out as a saved learner");
    good[SIGNATURE] = 99;
    assertRefused(checksummed(good), "found 99; it was written by a later release");
  }

  @Test
  void aMissingFolderIsReportedUnderTheFilesOwnName() {
    Path lost = folder.resolve("nowhere/saved");

    assertThatThrownBy(() -> learnerOf(1).save(lost))
        .isInstanceOf(NoSuchFileException.class)
        .hasMessageContaining(lost.toString());
  }

  private static byte[] checksummed(byte[] bytes) {
    int end = bytes.length - Integer.BYTES;
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, SIGNATURE, end - SIGNATURE);
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(end, (int) checksum.getValue());
    return bytes;
  }

  private void assertRefused(byte[] bytes, String message) throws IOException {
    Files.write(file, bytes);
    assertThatThrownBy(() -> OnlineSparsePca.load(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll(file.toString(), message);
  }
}
