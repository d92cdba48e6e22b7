package example;

import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;

/** Runs a script whose statements end their lines, and prints the results. Argument: SCRIPT. */
public class SqlScript {
  public static void main(String[] args) throws Exception {
    TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.inStreamingMode());
    for (String statement : Files.readString(Path.of(args[0])).split(";\\R")) {
      try (var rows = tables.executeSql(statement).collect()) {
        rows.forEachRemaining(System.out::println);
      }
    }
  }
}
