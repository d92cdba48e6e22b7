package dev.spca.batch.internal.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RowListTest {
  @TempDir Path folder;

  @Test
  void rowsComeBackAsTheyWereWhereverTheirBlocksAreKept() throws IOException {
    Random random = new Random(1);
    for (int width : new int[] {1, 7, 60, 8192, 9000}) {
      try (BlockStore store = new BlockStore(random.nextInt(200_000), folder)) {
        List<RowList> lists = List.of(new RowList(store, width), new RowList(store, width));
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < 100_000 / width; i++) {
          rows.add(random.doubles(width).map(x -> x < 0.1 ? Double.NaN : x).toArray());
          lists.get(i % 2).add(rows.get(i));
        }
        int[] columns = random.ints(5, 0, width).toArray();
        for (int i : random.ints(300, 0, rows.size()).toArray()) {
          assertThat(lists.get(i % 2).get(i / 2, columns))
              .isEqualTo(Arrays.stream(columns).mapToDouble(j -> rows.get(i)[j]).toArray());
        }
        assertThat(folder).isEmptyDirectory();
      }
    }
  }

  @Test
  void aFolderThatCannotTakeTheRowsIsNamed() throws IOException {
    try (BlockStore store = new BlockStore(8, folder.resolve("absent"))) {
      assertThat(store.add(new double[] {1}).read()).containsExactly(1);
      assertThatThrownBy(() -> store.add(new double[] {2}))
          .isInstanceOf(InvalidInputException.class)
          .hasMessageContainingAll("absent", "java.io.tmpdir");
    }
  }
}
