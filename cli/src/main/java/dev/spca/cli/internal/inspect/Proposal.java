package dev.spca.cli.internal.inspect;

import java.util.List;

/** A flag that the values call for, and the reason in a few words. */
record Proposal(List<String> words, String reason) {

  static Proposal of(String flag, String value, String reason) {
    return new Proposal(
        value.startsWith("-") ? List.of(flag + "=" + value) : List.of(flag, value), reason);
  }

  String describe() {
    return words.get(0).split("=", 2)[0] + ": " + reason;
  }
}
