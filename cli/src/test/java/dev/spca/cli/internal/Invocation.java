package dev.spca.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.stream.Stream;

/** A command that has run in this process. */
public record Invocation(int status, String out, String err) {

  public static Invocation of(Object... arguments) {
    PrintStream realOut = System.out;
    PrintStream realErr = System.err;
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    System.setOut(new PrintStream(out, true, UTF_8));
    System.setErr(new PrintStream(err, true, UTF_8));
    try {
      int status = Commands.run(Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
      return new Invocation(status, out.toString(UTF_8), err.toString(UTF_8));
    } finally {
      System.setOut(realOut);
      System.setErr(realErr);
    }
  }

  /** Its standard output, once it is known to have succeeded. */
  public String output() {
    assertThat(status).as("%s", err).isZero();
    return out;
  }

  public void assertMistake(String... words) {
    assertThat(err).contains(words).doesNotContain("\tat ");
    assertThat(status).isEqualTo(2);
  }
}
