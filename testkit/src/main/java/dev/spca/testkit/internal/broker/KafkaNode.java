package dev.spca.testkit.internal.broker;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import kafka.server.BrokerServer;
import kafka.server.ControllerServer;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.server.Server;
import kafka.server.SharedServer;
import kafka.server.StandardFaultHandlerFactory;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.metadata.properties.MetaPropertiesEnsemble;
import org.slf4j.LoggerFactory;

/**
 * A controller and a broker in one, as {@link KafkaRaftServer} joins them. That class cannot be
 * given sockets that are already bound.
 */
final class KafkaNode {
  private final ControllerServer controller;
  private final BrokerServer broker;

  KafkaNode(KafkaConfig config, Listeners listeners) {
    var voter =
        new InetSocketAddress(
            InetAddress.getLoopbackAddress(), listeners.port(Listeners.Name.CONTROLLER));
    var stored =
        KafkaRaftServer.initializeLogDirs(
            config, LoggerFactory.getLogger(KafkaRaftServer.class), "");
    MetaPropertiesEnsemble folders = stored._1();
    SharedServer shared =
        new SharedServer(
            config,
            folders,
            Time.SYSTEM,
            Server.initializeMetrics(config, Time.SYSTEM, folders.clusterId().orElseThrow()),
            CompletableFuture.completedFuture(Map.of(config.nodeId(), voter)),
            List.of(),
            new StandardFaultHandlerFactory(),
            listeners);
    controller = new ControllerServer(shared, KafkaRaftServer.configSchema(), stored._2());
    broker = new BrokerServer(shared);
  }

  void start() {
    controller.startup();
    broker.startup();
  }

  /** The broker stops first, since it needs its controller to stop cleanly. */
  void stop() {
    broker.shutdown();
    controller.shutdown();
  }
}
