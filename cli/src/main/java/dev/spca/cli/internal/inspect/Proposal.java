package dev.spca.cli.internal.inspect;

import java.util.List;
import java.util.stream.Collectors;

/** A flag that the values call for, and the reason in a few words. */
record Proposal(List<String> words, String reason) {

  static Proposal of(String flag, String value, String reason) {
    return new Proposal(
        value.startsWith("-") ? List.of(flag + "=" + value) : List.of(flag, value), reason);
  }

  static Proposal of(String flag, List<String> values, String reason) {
    return of(flag, join(values), reason);
  }

  /** Names as a flag takes them: one that has a comma is in quotes. */
  static String join(List<String> names) {
    return names.stream()
        .map(
            name ->
                name.contains(",") || name.startsWith("\"")
                    ? '"' + name.replace("\"", "\"\"") + '"'
                    : name)
        .collect(Collectors.joining(","));
  }

  String flag() {
    return words.get(0).split("=", 2)[0];
  }

  String describe() {
    return flag() + ", since " + reason;
  }
}
