package dev.spca.batch.internal.federated;

import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** An iteration that keeps all that each site hears and says. */
record Tapped(Iteration inner, List<List<Exchange>> sites) implements Iteration {
  record Exchange(Message broadcast, List<Message> inbox, Site.Reply reply) {}

  Tapped(Iteration inner, int sites) {
    this(inner, Stream.<List<Exchange>>generate(ArrayList::new).limit(sites).toList());
  }

  @Override
  public Site site(Problem problem, int index, LocalCovariance data) {
    Site site = inner.site(problem, index, data);
    return (broadcast, inbox) -> {
      Site.Reply reply = site.step(broadcast, inbox);
      sites.get(index).add(new Exchange(broadcast, inbox, reply));
      return reply;
    };
  }

  @Override
  public Centre<End> centre(Problem problem, Start start) {
    return inner.centre(problem, start);
  }
}
