package dev.spca.testkit.internal.broker;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;

/**
 * The broker's three loopback ports. Only the clients' one has to stay the same after a restart.
 */
record Ports(int client, int internal, int controller) {

  /** Finds free ports; the clients' is the one asked for, unless that is 0. */
  static Ports find(int client) {
    if (client < 0 || client > 65_535) {
      throw new InvalidInputException("--port must be between 0 and 65535, not " + client);
    }
    try (ServerSocket first = bindClient(client);
        ServerSocket second = bind(0);
        ServerSocket third = bind(0)) {
      return new Ports(first.getLocalPort(), second.getLocalPort(), third.getLocalPort());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static String address(int port) {
    return "127.0.0.1:" + port;
  }

  private static ServerSocket bindClient(int port) throws IOException {
    try {
      return bind(port);
    } catch (BindException e) {
      throw new InvalidInputException(
          "cannot listen on port %d (%s); stop what uses it, or give another --port"
              .formatted(port, e.getMessage()),
          e);
    }
  }

  private static ServerSocket bind(int port) throws IOException {
    return new ServerSocket(port, 1, InetAddress.getByAddress(new byte[] {127, 0, 0, 1}));
  }
}
