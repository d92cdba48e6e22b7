package dev.spca.flink.internal.fit;

import dev.spca.batch.internal.data.BlockStore;
import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.data.Shard;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.model.Row;
import dev.spca.formats.internal.sample.FeatureMatcher;
import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.survey.FlagAdvisor;
import dev.spca.formats.internal.table.TableOptions;
import dev.spca.formats.internal.table.TableReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which files hold the sites' rows.
 *
 * @param files one for each site, or a single one that is dealt out to the sites row by row
 * @param partners for CCA, the y file of each x file; otherwise none
 */
public record SiteFiles(List<String> files, List<String> partners, int sites, TableOptions options)
    implements Serializable {

  private static final Logger LOG = LoggerFactory.getLogger(TableReader.class);

  /** Some sites' rows, and those that were set aside. */
  public record Read(List<Shard> shards, List<Rejection> rejections) {}

  public List<String> all() {
    return Stream.concat(files.stream(), partners.stream()).toList();
  }

  /** Reads the shards of some sites, and no other site's file. */
  public Read read(int[] indices, BlockStore store) throws IOException {
    Read read = new Read(new ArrayList<>(), new ArrayList<>());
    if (files.size() == sites) {
      for (int index : indices) {
        distribute(index, new int[] {0}, 1, store, read);
      }
    } else {
      distribute(0, indices, sites, store, read);
    }
    return read;
  }

  /**
   * Distributes a file's rows in turn over {@code shardCount} shards, and keeps those in {@code
   * kept}. Several tasks may read one file, so only the task with the first shard reports its bad
   * rows.
   */
  private void distribute(int file, int[] kept, int shardCount, BlockStore store, Read into)
      throws IOException {
    boolean reports = kept[0] == 0;
    String name = Locations.name(files.get(file));
    try (Rows x = new Rows(files.get(file), reports);
        Rows y = partners.isEmpty() ? null : new Rows(partners.get(file), reports)) {
      if (y != null && (x.table.isSparse() || y.table.isSparse())) {
        throw new InvalidInputException(
            "cca takes no sparse rows; choose their features with --columns");
      }
      Header header =
          y == null
              ? new Header(name, x.features(), 0)
              : Header.paired(name + " and " + y.name, x.features(), y.features());
      Map<Integer, Shard> shards = new LinkedHashMap<>();
      for (int index : kept) {
        shards.put(index, x.table.isSparse() ? Shard.sparse(store, name) : Shard.in(store, header));
      }
      long distributed = 0;
      while (y == null ? x.next() : nextPair(x, y)) {
        double[] row = y == null ? x.row : join(x.row, y.row);
        Shard shard = row == null ? null : shards.get((int) (distributed++ % shardCount));
        if (shard != null && x.sparse != null) {
          shard.add(x.sparse);
        } else if (row != null && shard != null) {
          shard.add(row);
        }
      }
      into.shards.addAll(shards.values());
      if (reports) {
        into.rejections.addAll(x.rejections);
        into.rejections.addAll(y == null ? List.of() : y.rejections);
      }
    }
  }

  private static boolean nextPair(Rows x, Rows y) throws IOException {
    boolean more = x.next();
    if (more != y.next()) {
      throw new InvalidInputException(
          "%s has %d rows and %s has %d; --x and --y must hold the same rows, in the same order"
              .formatted(x.name, x.countAll(), y.name, y.countAll()));
    }
    return more;
  }

  /** A pair is set aside when either half is. */
  private static double @Nullable [] join(double @Nullable [] x, double @Nullable [] y) {
    if (x == null || y == null) {
      return null;
    }
    double[] joined = Arrays.copyOf(x, x.length + y.length);
    System.arraycopy(y, 0, joined, x.length, y.length);
    return joined;
  }

  /** A table's rows in the order of its features. */
  private final class Rows implements Closeable {
    final String name;
    final List<Rejection> rejections = new ArrayList<>();

    /** The current row; null if it was set aside. */
    double @Nullable [] row;

    /** The same with its names, if the table is sparse. */
    @Nullable Row sparse;

    private final TableReader table;
    private final FeatureMatcher matcher = new FeatureMatcher();
    private final @Nullable FlagAdvisor advisor;
    private long count;
    private long samples;

    Rows(String location, boolean reports) throws IOException {
      name = Locations.name(location);
      table = Locations.openTable(location, options, reports);
      advisor = reports && !table.isSparse() ? new FlagAdvisor() : null;
    }

    List<String> features() {
      return table.features();
    }

    boolean next() throws IOException {
      Parsed read = table.next();
      Parsed matched =
          read instanceof Sample sample && !sample.sparse()
              ? matcher.match(sample, features())
              : read;
      row = matched instanceof Sample sample && !sample.paused() ? sample.values() : null;
      sparse = matched instanceof Sample sample && sample.sparse() ? sample.toNamedRow() : null;
      if (matched instanceof Rejection rejection) {
        rejections.add(rejection);
      }
      if (advisor != null && row != null) {
        advisor.look(samples++, row, features()).forEach(this::warn);
      } else if (advisor != null && read == null) {
        advisor.conclude(features()).forEach(this::warn);
      }
      count += read == null ? 0 : 1;
      return read != null;
    }

    private void warn(String advice) {
      LOG.warn("{}: {}", name, advice);
    }

    long countAll() throws IOException {
      while (table.next() != null) {
        count++;
      }
      return count;
    }

    @Override
    public void close() throws IOException {
      table.close();
    }
  }
}
