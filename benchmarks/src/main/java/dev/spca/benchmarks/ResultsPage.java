package dev.spca.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The page of results, which has a section for each benchmark. */
record ResultsPage(Path file) {
  /** Replaces a benchmark's section, or adds it. */
  void save(String name, List<String> arguments, String output) throws IOException {
    String command =
        Stream.concat(
                Stream.of("benchmarks/run", name),
                arguments.stream().map(ResultsPage::withoutFolder))
            .collect(Collectors.joining(" "));
    String release = Programs.output(Programs.spca("--version")).strip();
    String section =
        "## %s\n\n`%s`, with %s.\n\n%s\n\n".formatted(name, command, release, output.strip());
    String page = Files.readString(file);
    Matcher old = Pattern.compile("(?ms)^## " + name + "\n.*?(?=^## |\\z)").matcher(page);
    Files.writeString(
        file, old.find() ? old.replaceFirst(Matcher.quoteReplacement(section)) : page + section);
  }

  private static String withoutFolder(String argument) {
    return Files.isDirectory(Path.of(argument)) ? "FOLDER" : argument;
  }
}
