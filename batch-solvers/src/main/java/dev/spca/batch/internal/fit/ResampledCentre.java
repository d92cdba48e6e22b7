package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.protocol.Centre;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Outcome;
import dev.spca.core.Component;
import dev.spca.core.InvalidInputException;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Runs the fit of all rows, and then those of random halves of them, a few at a time. Each resample
 * depends only on the seed and its number, so the result does not depend on how many run together.
 */
final class ResampledCentre implements Centre<FitResult> {
  /** Roughly the memory that a fit takes for each entry of its covariance. */
  private static final long BYTES_AN_ENTRY = 48;

  private final Fit fit;
  private final Centre<FitResult> whole;
  private Optional<FitResult.Pca> result = Optional.empty();

  /** The components of the resamples that have ended. */
  private List<List<Component>> found = List.of();

  /** Those under way: the centre of each, and its next broadcast or else its components. */
  private List<Centre<FitResult>> centres = List.of();

  private List<Standing> standings = List.of();

  private record Standing(Message broadcast, List<Component> components) {}

  ResampledCentre(Fit fit, Centre<FitResult> whole) {
    this.fit = fit;
    this.whole = whole;
  }

  @Override
  public Message start() {
    return whole.start();
  }

  @Override
  public Outcome<FitResult> step(Message sum) {
    if (result.isEmpty()) {
      Outcome<FitResult> outcome = whole.step(sum);
      if (!(outcome instanceof Outcome.Done<FitResult> done)) {
        return outcome;
      }
      result = Optional.of((FitResult.Pca) done.result());
      return new Outcome.Next<>(beginMore(), outcome.progress());
    }
    List<Message> sums = sum.as(Resamples.Replies.class).each();
    standings =
        IntStream.range(0, centres.size())
            .parallel()
            .mapToObj(i -> advance(i, sums.get(i)))
            .toList();
    if (standings.stream().anyMatch(each -> !each.broadcast.isEmpty())) {
      return Outcome.next(broadcast());
    }
    found = Stream.concat(found.stream(), standings.stream().map(Standing::components)).toList();
    if (found.size() < fit.study().resamples()) {
      return Outcome.next(beginMore());
    }
    FitResult.Pca all = result.get();
    return Outcome.done(
        new FitResult.Pca(Stabilities.addTo(all.model(), found), all.solution(), all.path()));
  }

  private Standing advance(int resample, Message sum) {
    if (standings.get(resample).broadcast.isEmpty()) {
      return standings.get(resample);
    }
    try {
      Outcome<FitResult> outcome = centres.get(resample).step(sum);
      return outcome instanceof Outcome.Done<FitResult> done
          ? new Standing(Message.EMPTY, ((FitResult.Pca) done.result()).model().components())
          : new Standing(((Outcome.Next<FitResult>) outcome).broadcast(), List.of());
    } catch (InvalidInputException tooLittleToFit) {
      return new Standing(Message.EMPTY, List.of());
    }
  }

  private Message beginMore() {
    long features = result.orElseThrow().model().features().size();
    Runtime runtime = Runtime.getRuntime();
    long room = Math.max(1, runtime.maxMemory() / (BYTES_AN_ENTRY * features * features));
    makeCentres(
        (int)
            Math.min(
                Math.min(room, runtime.availableProcessors()),
                fit.study().resamples() - found.size()));
    standings = centres.stream().map(centre -> new Standing(centre.start(), List.of())).toList();
    return broadcast();
  }

  private void makeCentres(int count) {
    close();
    centres = Stream.generate(fit.resample(components())::centre).limit(count).toList();
  }

  private int components() {
    return result.orElseThrow().model().components().size();
  }

  private Message broadcast() {
    return Message.of(
        new Resamples(
            found.size(), components(), standings.stream().map(Standing::broadcast).toList()));
  }

  private record State(
      Message whole,
      Optional<FitResult.Pca> result,
      List<List<Component>> found,
      List<Standing> standings,
      List<Message> centres) {}

  @Override
  public Message save() {
    return Message.of(
        new State(
            result.isEmpty() ? whole.save() : Message.EMPTY,
            result,
            found,
            standings,
            centres.stream().map(Centre::save).toList()));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    result = state.result();
    found = state.found();
    standings = state.standings();
    if (result.isEmpty()) {
      whole.restore(state.whole());
      return;
    }
    makeCentres(standings.size());
    for (int i = 0; i < centres.size(); i++) {
      centres.get(i).restore(state.centres().get(i));
    }
  }

  @Override
  public void close() {
    whole.close();
    centres.forEach(Centre::close);
  }
}
