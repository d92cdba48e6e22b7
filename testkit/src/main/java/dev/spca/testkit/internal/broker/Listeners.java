package dev.spca.testkit.internal.broker;

import static java.util.Objects.requireNonNull;

import dev.spca.core.InvalidInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.server.ServerSocketFactory;

/**
 * The broker's three loopback sockets. Kafka's settings must name the ports before it starts, so
 * they are bound here and Kafka is handed the sockets: no other program can take a port in between.
 */
final class Listeners implements ServerSocketFactory, AutoCloseable {
  /** Only the clients' port has to stay the same after a restart. */
  enum Name {
    CLIENT,
    INTERNAL,
    CONTROLLER
  }

  static final String LOOPBACK = "127.0.0.1";

  private final Map<Name, ServerSocketChannel> sockets = new EnumMap<>(Name.class);

  private Listeners() {}

  /** Binds free ports; the clients' is the one asked for, unless that is 0. */
  static Listeners bind(int clientPort) {
    if (clientPort < 0 || clientPort > 65_535) {
      throw new InvalidInputException("--port must be between 0 and 65535, not " + clientPort);
    }
    Listeners listeners = new Listeners();
    try {
      for (Name name : Name.values()) {
        ServerSocketChannel socket = ServerSocketChannel.open();
        listeners.sockets.put(name, socket);
        socket.configureBlocking(false);
        socket.bind(
            new InetSocketAddress(
                InetAddress.getLoopbackAddress(), name == Name.CLIENT ? clientPort : 0));
      }
      return listeners;
    } catch (IOException e) {
      listeners.close();
      if (e instanceof BindException) {
        throw new InvalidInputException(
            "cannot listen on port %d (%s); stop what uses it, or give another --port"
                .formatted(clientPort, e.getMessage()),
            e);
      }
      throw new UncheckedIOException(e);
    }
  }

  int port(Name name) {
    return socket(name).socket().getLocalPort();
  }

  String address(Name name) {
    return LOOPBACK + ":" + port(name);
  }

  /** The value of Kafka's setting {@code listeners}. */
  String setting() {
    return sockets.keySet().stream()
        .map(name -> name + "://" + address(name))
        .collect(Collectors.joining(","));
  }

  @Override
  public ServerSocketChannel openServerSocket(
      String listener, InetSocketAddress address, int backlog, int receiveBufferSize) {
    return socket(Name.valueOf(listener));
  }

  private ServerSocketChannel socket(Name name) {
    return requireNonNull(sockets.get(name));
  }

  /** Kafka closes the sockets that it has taken, but it may fail before it takes them. */
  @Override
  public void close() {
    sockets.forEach((name, socket) -> Utils.closeQuietly(socket, name + " listener"));
  }
}
