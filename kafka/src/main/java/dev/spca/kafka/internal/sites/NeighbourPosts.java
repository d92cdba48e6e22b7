package dev.spca.kafka.internal.sites;

import static java.util.Objects.requireNonNull;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.core.InvalidInputException;
import dev.spca.kafka.KafkaSettings;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** The posts of a site's neighbours, read round by round from their topics. */
final class NeighbourPosts implements AutoCloseable {
  /** Reading stops for a topic that is so many posts ahead, as when rounds are repeated. */
  private static final int READ_AHEAD = 16;

  private record Post(long round, Message message) {}

  private record Neighbour(String name, Assembler assembler, Deque<Post> posts) {}

  private final Map<String, Neighbour> byTopic = new LinkedHashMap<>();
  private final History history;
  private final long largest;
  private final Inbox inbox;

  NeighbourPosts(
      KafkaSettings kafka, FitTopics topics, List<String> names, History history, long largest) {
    this.history = history;
    this.largest = largest;
    names.forEach(
        name ->
            byTopic.put(
                topics.posts(name), new Neighbour(name, new Assembler(), new ArrayDeque<>())));
    inbox = new Inbox(kafka, List.copyOf(byTopic.keySet()));
  }

  /** The posts of a round that the centre has completed, so that all of them are in the topics. */
  List<Message> of(long round) {
    List<Message> posts = new ArrayList<>();
    byTopic.forEach(
        (topic, neighbour) -> {
          inbox.setPaused(topic, false);
          while (neighbour.posts.isEmpty()) {
            Optional<ConsumerRecord<byte[], byte[]>> record = inbox.next(RemoteSites.HEARTBEAT);
            record.ifPresent(found -> read(found, round));
            if (record.isEmpty() && inbox.isAtEnd(topic)) {
              break;
            }
          }
          if (neighbour.posts.isEmpty() || neighbour.posts.element().round != round) {
            throw new InvalidInputException(
                "the post of site %s for round %d is not in %s; raise its retention.ms, and start the fit afresh"
                    .formatted(neighbour.name, round, topic));
          }
          posts.add(neighbour.posts.element().message);
        });
    byTopic.values().forEach(neighbour -> neighbour.posts.remove());
    return posts;
  }

  private void read(ConsumerRecord<byte[], byte[]> record, long round) {
    Neighbour from = requireNonNull(byTopic.get(record.topic()));
    long wanted = from.posts.isEmpty() ? round : from.posts.getLast().round + 1;
    Inbox.oldFrameOf(record)
        .filter(
            frame ->
                frame.label().round() >= wanted
                    && history.includes(frame.label().attempt(), frame.label().round()))
        .ifPresent(
            frame ->
                from.assembler
                    .add(frame, largest)
                    .ifPresent(post -> from.posts.add(new Post(frame.label().round(), post))));
    inbox.setPaused(record.topic(), from.posts.size() >= READ_AHEAD);
  }

  @Override
  public void close() {
    inbox.close();
  }
}
