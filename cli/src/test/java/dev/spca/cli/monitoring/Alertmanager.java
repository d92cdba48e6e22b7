package dev.spca.cli.monitoring;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A real Alertmanager on loopback with the shipped example, and the pager that it calls. */
final class Alertmanager implements AutoCloseable {
  private final List<JsonNode> pages = new CopyOnWriteArrayList<>();
  private final HttpServer pager =
      HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
  private final Server server;

  Alertmanager(Path folder) throws IOException {
    pager.createContext(
        "/page",
        exchange -> {
          pages.add(new JsonMapper().readTree(exchange.getRequestBody()));
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    pager.start();
    Path config =
        Files.writeString(
            folder.resolve("alertmanager.yml"),
            Files.readString(Path.of("../monitoring/alertmanager/alertmanager.yml"))
                .replace(":9099/", ":" + pager.getAddress().getPort() + "/")
                .replace("group_wait: 5s", "group_wait: 1s\n      group_interval: 1s"));
    server =
        new Server(
            folder,
            "prometheus-alertmanager",
            "--config.file=" + config,
            "--storage.path=" + folder.resolve("alerts"),
            "--cluster.listen-address=");
  }

  String address() {
    return server.address();
  }

  /** The summary of each alert of each notification so far. */
  List<String> pages() {
    return pages.stream()
        .flatMap(page -> page.get("alerts").findValuesAsText("summary").stream())
        .toList();
  }

  @Override
  public void close() {
    server.close();
    pager.stop(0);
  }
}
