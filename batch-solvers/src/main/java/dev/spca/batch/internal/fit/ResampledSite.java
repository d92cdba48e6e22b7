package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Site;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * A site that takes part in the fit of all rows, and then in those of random halves of them. Those
 * share its store of rows, so they take turns here, and only their solves run in parallel.
 */
final class ResampledSite implements Site {
  private final Fit fit;
  private final int index;
  private final Shard shard;
  private final Site whole;
  private Resamples running = new Resamples(-1, 0, List.of());
  private List<Site> halves = List.of();

  ResampledSite(Fit fit, int index, Shard shard, Site whole) {
    this.fit = fit;
    this.index = index;
    this.shard = shard;
    this.whole = whole;
  }

  @Override
  public Reply step(Message broadcast, List<Message> inbox) {
    if (!Resamples.is(broadcast)) {
      return whole.step(broadcast, inbox);
    }
    Resamples request = broadcast.as(Resamples.class);
    if (request.first() != running.first()) {
      begin(request);
    }
    List<Reply> replies =
        IntStream.range(0, halves.size())
            .mapToObj(
                i -> {
                  Message own = request.resamples().get(i);
                  return own.isEmpty() ? Reply.NONE : halves.get(i).step(own, postsFor(i, inbox));
                })
            .toList();
    List<Message> posts =
        replies.stream().map(reply -> reply.toNeighbours().orElse(Message.EMPTY)).toList();
    return new Reply(
        Message.of(new Resamples.Replies(replies.stream().map(Reply::toCentre).toList())),
        posts.stream().allMatch(Message::isEmpty)
            ? Optional.empty()
            : Optional.of(Message.of(new Resamples.Replies(posts))));
  }

  private static List<Message> postsFor(int resample, List<Message> inbox) {
    return inbox.stream()
        .map(post -> post.as(Resamples.Replies.class).each().get(resample))
        .filter(post -> !post.isEmpty())
        .toList();
  }

  private void begin(Resamples request) {
    close();
    running = request;
    Fit each = fit.resample(request.components());
    halves =
        IntStream.range(0, request.resamples().size())
            .mapToObj(i -> each.site(index, shard.half(random(request.first() + i))))
            .toList();
  }

  private RandomGenerator random(int resample) {
    long base = new SplittableRandom(fit.settings().solving().seed()).nextLong();
    return new SplittableRandom(base + (long) resample * fit.sites() + index);
  }

  private record State(Message whole, Resamples running, List<Message> halves) {}

  @Override
  public Message save() {
    return Message.of(new State(whole.save(), running, halves.stream().map(Site::save).toList()));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    whole.restore(state.whole());
    if (!state.halves().isEmpty()) {
      begin(state.running());
    }
    for (int i = 0; i < halves.size(); i++) {
      halves.get(i).restore(state.halves().get(i));
    }
  }

  @Override
  public void close() {
    whole.close();
    halves.forEach(Site::close);
  }
}
