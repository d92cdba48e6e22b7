package dev.spca.testkit.internal.broker;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;

/**
 * A loopback port that the system hands to nobody else until this is closed. It is for a server
 * that must be told its port, or that must come back on the same one after a stop.
 *
 * <p>An idle connection holds the port, and nothing listens on it. So clients are refused, and a
 * server can bind it with SO_REUSEADDR, as Java's servers do by default.
 */
public final class ReservedPort implements AutoCloseable {
  private final Socket caller;
  private final Socket holder;

  public ReservedPort() {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      caller = new Socket(server.getInetAddress(), server.getLocalPort());
      holder = server.accept();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public int number() {
    return holder.getLocalPort();
  }

  @Override
  public void close() {
    try (holder) {
      caller.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
