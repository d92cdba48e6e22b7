package dev.spca.commandline.internal.flags;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import dev.spca.commandline.internal.files.Locations;
import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Turns the YAML file of {@code --config} into the flags that the command line leaves out. */
final class ConfigFile {
  static final String FLAG = "--config";

  private record Entry(String flag, List<String> values, int line, boolean isKeySettings) {
    /** For {@code generate}, the name of the settings by pattern is that of a count. */
    boolean suits(OptionSpec option) {
      return !isKeySettings || option.type() == String.class;
    }
  }

  private ConfigFile() {}

  static List<String> expand(CommandLine root, List<String> arguments) {
    Optional<String> file = valueOf(arguments);
    Optional<CommandLine> command =
        arguments.stream().map(root.getSubcommands()::get).filter(Objects::nonNull).findFirst();
    if (file.isEmpty() || command.isEmpty()) {
      return arguments;
    }
    List<String> expanded = new ArrayList<>(arguments);
    for (Entry entry : read(file.get())) {
      OptionSpec option = command.get().getCommandSpec().findOption(entry.flag);
      // One file can serve several commands, so only what no command knows is a mistake.
      if (option == null
          && root.getSubcommands().values().stream()
              .allMatch(other -> other.getCommandSpec().findOption(entry.flag) == null)) {
        throw new InvalidInputException(
            "%s line %d: there is no flag %s".formatted(file.get(), entry.line, entry.flag));
      }

      if (option != null
          && entry.suits(option)
          && arguments.stream()
              .noneMatch(word -> word.equals(entry.flag) || word.startsWith(entry.flag + "="))) {
        List<String> values =
            option.isMultiValue() ? entry.values : List.of(String.join(",", entry.values));
        values.forEach(value -> expanded.add(entry.flag + "=" + value));
      }
    }
    return expanded;
  }

  private static Optional<String> valueOf(List<String> arguments) {
    int at = arguments.indexOf(FLAG);
    return at >= 0
        ? arguments.stream().skip(at + 1L).findFirst()
        : arguments.stream()
            .filter(word -> word.startsWith(FLAG + "="))
            .map(word -> word.substring(FLAG.length() + 1))
            .findFirst();
  }

  private static List<Entry> read(String file) {
    try {
      return read(file, Locations.readText(file));
    } catch (IOException e) {
      throw new InvalidInputException("cannot read " + file + ": " + Locations.why(e), e);
    }
  }

  private static List<Entry> read(String file, String text) throws IOException {
    try (JsonParser yaml = new YAMLFactory().createParser(text)) {
      JsonToken first = yaml.nextToken();
      if (first != null && first != JsonToken.START_OBJECT) {
        throw new InvalidInputException(file + " must hold lines such as 'components: 3'");
      }
      List<Entry> entries = new ArrayList<>();
      while (yaml.nextToken() == JsonToken.FIELD_NAME) {
        String flag = "--" + yaml.currentName();
        int line = yaml.currentTokenLocation().getLineNr();
        List<String> values = new ArrayList<>();
        boolean isKeySettings =
            yaml.nextToken().isStructStart() && flag.equals("--" + KeySettings.FIELD);
        if (isKeySettings) {
          values.add(text); // all of it, so that a mistake is named by its line in the file
          yaml.skipChildren();
        } else if (yaml.currentToken() == JsonToken.START_ARRAY) {
          while (yaml.nextToken() != JsonToken.END_ARRAY) {
            values.add(scalar(yaml, file, flag));
          }
        } else {
          values.add(scalar(yaml, file, flag));
        }
        entries.add(new Entry(flag, values, line, isKeySettings));
      }
      return entries;
    } catch (JsonProcessingException e) {
      String where = e.getLocation() == null ? file : file + " line " + e.getLocation().getLineNr();
      throw new InvalidInputException(
          where + " is not valid YAML: " + e.getOriginalMessage().lines().findFirst().orElse(""),
          e);
    }
  }

  private static String scalar(JsonParser yaml, String file, String flag) throws IOException {
    if (!yaml.currentToken().isScalarValue() || yaml.currentToken() == JsonToken.VALUE_NULL) {
      throw new InvalidInputException(
          "%s line %d: %s needs a value, or a list of values"
              .formatted(file, yaml.currentTokenLocation().getLineNr(), flag));
    }
    return yaml.getText();
  }
}
