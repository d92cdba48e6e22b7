package dev.spca.cli.internal;

import dev.spca.cli.internal.local.TemporaryFolder;
import java.io.IOException;

/**
 * Runs the commands whose start-up matters, so that Java can archive the classes that they load.
 */
public final class ClassArchiveRun {
  private ClassArchiveRun() {}

  public static void main(String[] arguments) throws IOException {
    int status = 0;
    try (TemporaryFolder folder = TemporaryFolder.create()) {
      String rows = folder.path().resolve("rows.csv").toString();
      String output = folder.path().resolve("output").toString();
      String state = folder.path().resolve("state").toString();
      status |=
          Commands.run("generate", "planted", "--rows=1100", "--features=60", "--output", rows);
      status |= Commands.run("stream", "--input", rows, "--state-dir", state);
      status |= Commands.run("stream", "--input", rows, "--output", output, "--json");
      status |= Commands.run("fit", "--input", rows, "--sites=2");
      status |= Commands.run("fit", "--input", rows, "--output", output, "--json");
      status |= Commands.run("score", "--input", rows, "--model", output + "/estimates.jsonl");
    }
    System.exit(status);
  }
}
