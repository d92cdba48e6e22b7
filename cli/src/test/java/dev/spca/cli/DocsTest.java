package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.cli.internal.Commands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.Model.OptionSpec;

/** The docs against the product. */
class DocsTest {
  private static final Pattern FLAG = Pattern.compile("--[a-z][a-z-]*");

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("../docs"))) {
      return Stream.concat(
              Stream.of(Path.of("../README.md")),
              docs.filter(page -> page.toString().endsWith(".md")))
          .toList();
    }
  }

  @Test
  void everyFlagIsDocumentedAndEveryDocumentedFlagExists() throws IOException {
    Set<String> real =
        Commands.commandLine().getSubcommands().values().stream()
            .flatMap(command -> command.getCommandSpec().options().stream())
            .map(OptionSpec::longestName)
            .collect(Collectors.toSet());
    StringBuilder all = new StringBuilder();
    for (Path page : pages()) {
      all.append(Files.readString(page));
    }

    assertThat(FLAG.matcher(all).results().map(MatchResult::group)).containsAll(real);
    assertThat(
            FLAG.matcher(Files.readString(Path.of("../docs/options.md")))
                .results()
                .map(MatchResult::group))
        .isSubsetOf(real);
  }

  @Test
  void everyLinkLeadsToAFile() throws IOException {
    for (Path page : pages()) {
      Stream<String> targets =
          Pattern.compile("]\\((?!https?:)([^)#]+)")
              .matcher(Files.readString(page))
              .results()
              .map(link -> link.group(1));
      assertThat(targets.map(page::resolveSibling)).as(page.toString()).allMatch(Files::exists);
    }
  }
}
