package dev.spca.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A user's mistake ends with status 2, and one message that names it. */
class MistakesIT {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "stream --input absent.csv|absent.csv: there is no such file",
        "stream --input .|it is a folder",
        "stream --input three.csv --components 9|--components is 9, but three.csv has only 3 features",
        "stream --input three.csv --reference three.csv --components 1|--reference has 2 rows",
        "stream --input three.csv|too few rows for a model: 2",
        "stream --input three.csv --output three.csv|--output three.csv",
        "fit --input absent.csv|absent.csv: there is no such file",
        "fit --input three.csv --algorithm pca|--algorithm"
      })
  void itIsNamed(String arguments, String message) throws Exception {
    Files.writeString(folder.resolve("three.csv"), "a,b,c\n1,5,3\n4,2,9\n");

    try (Launched spca = Launched.in(folder, arguments.split(" "))) {
      spca.assertExits(2);
      assertThat(spca.stderr()).hasLineCount(1).contains(message);
      assertThat(spca.stdout()).isEmpty();
    }
  }

  @Test
  void anUnreachableBrokerGetsOneMessage() throws Exception {
    try (Socket reserved = new Socket()) {
      reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      String address = "127.0.0.1:" + reserved.getLocalPort();
      try (Launched spca = Launched.in(folder, "stream", "--bootstrap-servers", address)) {
        spca.assertExits(2);
        assertThat(spca.stderr()).hasLineCount(1).contains(address);
      }
    }
  }
}
