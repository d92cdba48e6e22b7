package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.spca.cli.internal.Commands;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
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
  private static final Pattern LINK = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)");
  private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");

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
  void everySnippetIsAPieceOfAnExample() throws IOException {
    String examples = unindented(examples());
    Pattern snippet = Pattern.compile("(?s)```(?:java|sql|xml)\n(.*?)```");
    List<String> snippets = new ArrayList<>();
    for (Path page : pages()) {
      snippet.matcher(Files.readString(page)).results().forEach(m -> snippets.add(m.group(1)));
    }

    assertThat(snippets).isNotEmpty().allMatch(code -> examples.contains(unindented(code)));
  }

  @Test
  void theExamplesUseOnlyThePublicApi() throws IOException {
    assertThat(examples().lines().filter(line -> line.contains("dev.spca.")))
        .isNotEmpty()
        .noneMatch(line -> line.contains(".internal."));
  }

  private static String examples() throws IOException {
    Path folder = Path.of("../examples");
    StringBuilder all = new StringBuilder();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.toList()) {
        if (file.toString().matches("(?!.*/target/).*\\.(java|sql|xml)")) {
          all.append(Files.readString(file));
        }
      }
    }
    return all.toString();
  }

  private static String unindented(String code) {
    return code.lines().map(String::strip).collect(Collectors.joining("\n"));
  }

  @Test
  void everyLinkLeadsToAFileAndEveryAnchorToAHeading() throws IOException {
    List<String> broken = new ArrayList<>();
    List<Path> pages = new ArrayList<>(pages());
    pages.add(Path.of("../CONTRIBUTING.md"));
    for (Path page : pages) {
      for (MatchResult link : LINK.matcher(prose(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        String anchor = link.group(2);
        if (!Files.exists(target) || (anchor != null && !anchors(target).contains(anchor))) {
          broken.add(page + ": " + link.group());
        }
      }
    }

    assertThat(broken).isEmpty();
  }

  /**
   * As GitHub makes them: a heading in lower case, with hyphens, and a number if it is repeated.
   */
  private static Set<String> anchors(Path page) throws IOException {
    Set<String> anchors = new HashSet<>();
    for (MatchResult heading : HEADING.matcher(prose(page)).results().toList()) {
      String name =
          heading
              .group(1)
              .strip()
              .toLowerCase(Locale.ROOT)
              .replaceAll("[^\\p{L}\\p{N}_ -]", "")
              .replace(' ', '-');
      String anchor = name;
      for (int repeat = 1; !anchors.add(anchor); repeat++) {
        anchor = name + "-" + repeat;
      }
    }
    return anchors;
  }

  /** A page without its blocks of code, in which a comment looks like a heading. */
  private static String prose(Path page) throws IOException {
    return Files.readString(page).replaceAll("(?s)```.*?```", "");
  }
}
