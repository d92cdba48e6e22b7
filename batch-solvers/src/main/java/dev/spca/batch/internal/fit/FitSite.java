package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.data.Header;
import dev.spca.batch.internal.data.LocalCovariance;
import dev.spca.batch.internal.data.Scaling;
import dev.spca.batch.internal.data.Shard;
import dev.spca.batch.internal.data.SiteData;
import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.MessageReader;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.batch.internal.solver.Problem;
import dev.spca.batch.internal.solver.Solver;
import dev.spca.core.InvalidInputException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A site's side of each {@link Stage}. */
final class FitSite implements Site {
  private final Fit fit;
  private final Solver solver;
  private final int index;
  private final Shard shard;
  private int[] columns = {};
  private Message scaling = Message.EMPTY;
  private @Nullable SiteData data;
  private @Nullable LocalCovariance covariance;
  private @Nullable Site solving;

  FitSite(Fit fit, Solver solver, int index, Shard shard) {
    this.fit = fit;
    this.solver = solver;
    this.index = index;
    this.shard = shard;
  }

  @Override
  public Reply step(Message broadcast, List<Message> inbox) {
    MessageReader in = broadcast.reader();
    Stage stage = in.choice(Stage.class);
    Message content = in.message();
    return switch (stage) {
      case COLUMNS -> Reply.of(shard.size() == 0 ? Message.EMPTY : shard.header().toMessage());
      case MEANS -> Reply.of(match(Header.from(content)));
      case DEVIATIONS -> Reply.of(data().sumsAbout(content.reader().numbers()).toMessage());
      case BEGIN -> {
        MessageReader parts = content.reader();
        scaling = parts.message();
        yield solving().step(parts.message(), inbox);
      }
      case SOLVE -> solving().step(content, inbox);
      case LIMITS -> Reply.of(AlarmLimits.tally(ModelMessages.read(content), data().rows()));
    };
  }

  /**
   * {@code refusal · empty sites · the first one's name · a tiny site's name · sums}. A refusal
   * goes through the centre, so that of several the user always gets the first site's.
   */
  private Message match(Header agreed) {
    boolean empty = shard.size() == 0;
    List<String> source = List.of(shard.header().source());
    List<String> refusal = List.of();
    Message sums = Message.EMPTY;
    try {
      columns = empty ? new int[agreed.features().size()] : shard.header().placesOf(agreed);
      sums = data().sumsAbout(new double[columns.length]).toMessage();
    } catch (InvalidInputException e) {
      refusal = List.of(String.valueOf(e.getMessage()));
    }
    return Message.writer()
        .words(refusal)
        .flag(empty)
        .words(empty ? source : List.of())
        .words(!empty && shard.size() <= fit.settings().components() ? source : List.of())
        .message(sums)
        .finish();
  }

  private SiteData data() {
    if (data == null) {
      data = SiteData.of(shard, columns, fit.settings().input().covarianceRows());
    }
    return data;
  }

  private Site solving() {
    if (solving == null) {
      Problem problem = Problem.of(fit.settings(), fit.sites(), Scaling.from(scaling));
      covariance = data().covariance(problem.scaling());
      solving = solver.site(problem, index, covariance);
    }
    return solving;
  }

  @Override
  public Message save() {
    return Message.writer()
        .count(shard.checksum())
        .indices(columns)
        .message(scaling)
        .message(solving == null ? Message.EMPTY : solving.save())
        .finish();
  }

  @Override
  public void restore(Message state) {
    MessageReader in = state.reader();
    if (in.count() != shard.checksum()) {
      throw new InvalidInputException(
          shard.header().source()
              + " has changed since the fit began; put it back, or start the fit afresh");
    }
    columns = in.indices();
    scaling = in.message();
    if (!scaling.isEmpty()) {
      solving().restore(in.message());
    }
  }

  @Override
  public void close() {
    if (covariance != null) {
      covariance.close();
    }
  }
}
