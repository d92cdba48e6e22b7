package dev.spca.batch.internal.protocol;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjLongConsumer;

/** Runs a protocol's rounds on the calling thread. */
public final class InProcessDriver {
  private InProcessDriver() {}

  /**
   * Runs the protocol to its end, and closes the centre and the sites.
   *
   * @param neighbours for each site, the sites whose posts it gets, ascending
   * @param progress is given each round of the solver, and the bytes that the sites have sent so
   *     far
   */
  public static <R> R run(
      Centre<R> centre,
      List<? extends Site> sites,
      IntFunction<int[]> neighbours,
      ObjLongConsumer<Round> progress) {
    try (centre) {
      Exchange exchange = new Exchange(sites, neighbours);
      Outcome<R> outcome = Outcome.next(centre.start());
      while (outcome instanceof Outcome.Next<R> next) {
        outcome = centre.step(exchange.round(next.broadcast()));
        outcome.progress().forEach(round -> progress.accept(round, exchange.bytes));
      }
      return ((Outcome.Done<R>) outcome).result();
    } finally {
      sites.forEach(Site::close);
    }
  }

  /** The sites, and the posts that are on their way between them. */
  private static final class Exchange {
    private final List<? extends Site> sites;
    private final IntFunction<int[]> neighbours;
    private List<Message> posts = List.of();
    private long bytes;

    Exchange(List<? extends Site> sites, IntFunction<int[]> neighbours) {
      this.sites = sites;
      this.neighbours = neighbours;
    }

    Message round(Message broadcast) {
      List<Message> posted = new ArrayList<>();
      Message sum = Reduce.tree(sites.size(), site -> step(site, broadcast, posted));
      posts = posted;
      return sum;
    }

    private Message step(int site, Message broadcast, List<Message> posted) {
      int[] near = neighbours.apply(site);
      List<Message> inbox =
          posts.isEmpty() ? List.of() : Arrays.stream(near).mapToObj(posts::get).toList();
      Site.Reply reply = sites.get(site).step(broadcast, inbox);
      reply.toNeighbours().ifPresent(posted::add);
      bytes +=
          reply.toCentre().bytes()
              + near.length * reply.toNeighbours().map(Message::bytes).orElse(0L);
      return reply.toCentre();
    }
  }
}
