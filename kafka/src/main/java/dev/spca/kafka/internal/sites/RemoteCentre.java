package dev.spca.kafka.internal.sites;

import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.fit.Fit;
import dev.spca.batch.internal.fit.FitResult;
import dev.spca.batch.internal.fit.SiteParameters;
import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.MaskedSum;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import java.util.NoSuchElementException;
import java.util.Optional;

/**
 * A fit's centre, with what remote sites add to it. Its broadcasts are for a {@link CentreLink}.
 * Before it ends, well or badly, it takes one more round to tell the link how.
 */
public final class RemoteCentre implements Centre<FitResult> {
  /**
   * What the link is to do. With none of the three, the sites are not needed in this round.
   *
   * @param largestReply in bytes
   */
  record Request(
      Optional<Message> broadcast,
      long largestReply,
      Optional<SparseModel> model,
      Optional<String> failure) {}

  private record State(
      int features, Optional<FitResult.Pca> result, Message centre, Optional<MaskedSum> masks) {}

  private final Fit fit;
  private final Centre<FitResult> centre;

  /** 0 until the sites have named them. */
  private int features;

  private Optional<FitResult.Pca> result = Optional.empty();
  private Optional<MaskedSum> masks;

  public RemoteCentre(Fit fit) {
    this.fit = fit;
    centre = fit.centre();
    masks = Optional.of(MaskedSum.FIRST).filter(first -> fit.study().secureSum());
  }

  @Override
  public Message start() {
    return ask(centre.start());
  }

  @Override
  public Outcome<FitResult> step(Message replies) {
    if (result.isPresent()) {
      return Outcome.done(result.get());
    }
    Outcome<FitResult> outcome;
    try {
      Optional<Message> opened = open(replies);
      if (opened.isEmpty()) {
        return Outcome.next(request(Optional.of(masks.orElseThrow().ask(Optional.empty()))));
      }
      Message sum = opened.get();
      outcome = centre.step(sum);
      features =
          features > 0 || !Fit.namesColumns(sum)
              ? features
              : sum.as(Header.class).features().size();
    } catch (InvalidInputException e) {
      return fail(String.valueOf(e.getMessage()));
    } catch (IllegalArgumentException | IndexOutOfBoundsException | NoSuchElementException e) {
      return fail("the sum of the sites' replies is not what the fit asked for: " + e.getMessage());
    }
    if (outcome instanceof Outcome.Next<FitResult> next) {
      return new Outcome.Next<>(ask(next.broadcast()), next.progress());
    }
    result = Optional.of((FitResult.Pca) ((Outcome.Done<FitResult>) outcome).result());
    Request last =
        new Request(Optional.empty(), 0, result.map(FitResult.Pca::model), Optional.empty());
    return new Outcome.Next<>(Message.of(last), outcome.progress());
  }

  /** The sum of the replies, unless masked ones must be asked for again. */
  private Optional<Message> open(Message replies) {
    if (masks.isEmpty() || replies.isEmpty()) {
      return Optional.of(replies);
    }
    MaskedSum asked = masks.get();
    masks = Optional.of(asked.after(replies));
    return asked.open(replies);
  }

  private Message ask(Message broadcast) {
    Message sent = masks.map(known -> known.ask(Optional.of(broadcast))).orElse(broadcast);
    return request(fit.needsSites(broadcast) ? Optional.of(sent) : Optional.empty());
  }

  private Message request(Optional<Message> broadcast) {
    return Message.of(
        new Request(
            broadcast,
            SiteParameters.largestReply(fit, features),
            Optional.empty(),
            Optional.empty()));
  }

  private static Outcome<FitResult> fail(String reason) {
    return Outcome.next(
        Message.of(new Request(Optional.empty(), 0, Optional.empty(), Optional.of(reason))));
  }

  @Override
  public Message save() {
    return Message.of(new State(features, result, centre.save(), masks));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    features = state.features();
    result = state.result();
    masks = state.masks();
    centre.restore(state.centre());
  }

  @Override
  public void close() {
    centre.close();
  }
}
