package dev.spca.formats.internal.table;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.spca.formats.internal.sample.Parsed;
import dev.spca.formats.internal.sample.Rejection;
import dev.spca.formats.internal.sample.Sample;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;

/** All that a reader gives for one file. */
record Reading(
    List<String> features,
    List<Sample> samples,
    List<Rejection> rejections,
    List<String> notices,
    List<String> labelNames,
    List<List<String>> labels) {

  static Reading of(String text) {
    return of(text, TableOptions.defaults());
  }

  static Reading of(String text, TableOptions options) {
    return of(text.getBytes(UTF_8), options);
  }

  static Reading of(byte[] bytes, TableOptions options) {
    return of(new ByteArrayInputStream(bytes), options);
  }

  static Reading of(InputStream in, TableOptions options) {
    return of(in, "plant.csv", Storage.NONE, options);
  }

  static Reading of(InputStream in, String name, Storage storage, TableOptions options) {
    List<String> notices = new ArrayList<>();
    try (TableReader reader = TableReader.open(in, name, storage, options, notices::add)) {
      Reading all =
          new Reading(
              reader.features(),
              new ArrayList<>(),
              new ArrayList<>(),
              notices,
              reader.labelNames(),
              new ArrayList<>());
      for (Parsed row = reader.next(); row != null; row = reader.next()) {
        if (row instanceof Sample sample) {
          all.samples.add(sample);
          all.labels.add(reader.labels());
        } else {
          all.rejections.add((Rejection) row);
        }
      }
      return all;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  double[][] values() {
    return samples.stream().map(Sample::values).toArray(double[][]::new);
  }

  List<String> keys() {
    return samples.stream().map(Sample::key).toList();
  }

  List<Long> times() {
    return samples.stream().map(Sample::time).toList();
  }

  List<List<String>> names() {
    return samples.stream().map(Sample::names).toList();
  }

  List<Long> badLines() {
    return rejections.stream().map(rejection -> rejection.origin().position()).toList();
  }

  String told() {
    return String.join("\n", notices);
  }
}
