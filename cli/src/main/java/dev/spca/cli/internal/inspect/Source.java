package dev.spca.cli.internal.inspect;

import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import dev.spca.formats.internal.table.TableOptions;
import java.io.IOException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;

/** The first records of a file or a topic, which can be read again with other flags. */
interface Source {
  /** How many records are looked at. */
  int RECORDS = 2_000;

  /**
   * What some flags make of the records.
   *
   * @param shape the format, in words
   * @param samples rows, or the readings that rows are assembled from
   * @param notes what was left out or assumed
   */
  record Trial(String shape, List<Sample> samples, List<Rejection> rejections, List<String> notes) {
    Trial(String shape, List<Parsed> results, List<String> notes) {
      this(shape, only(Sample.class, results), only(Rejection.class, results), notes);
    }

    private static <T> List<T> only(Class<T> kind, List<Parsed> results) {
      return results.stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    double shareRead() {
      return samples.size() / (double) Math.max(1, samples.size() + rejections.size());
    }

    /** The samples of the key that has most. */
    List<Sample> ofLargestKey() {
      return samples.stream()
          .collect(Collectors.groupingBy(Sample::key, LinkedHashMap::new, Collectors.toList()))
          .values()
          .stream()
          .max(Comparator.comparingInt(List::size))
          .orElse(List.of());
    }
  }

  /** The fields of the records, for a guess at the flags. */
  Survey survey(TableOptions options) throws IOException;

  /** Reads the records as {@code stream} would, but does not assemble readings into rows. */
  Trial read(TableOptions options) throws IOException;
}
