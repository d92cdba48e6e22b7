package dev.spca.batch.internal.fit;

import dev.spca.batch.internal.protocol.Message;
import dev.spca.batch.internal.protocol.Shape;
import dev.spca.batch.internal.protocol.Site;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.scoring.Detectors;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * A site whose centre and neighbours are other people's programs. A reply is as wide as what it
 * answers, so a basis of p columns, or a detector with p neighbours for each feature, would be
 * answered with the whole covariance. This refuses whatever is larger than the fit agreed on.
 */
record GuardedSite(Fit fit, FitSite site, IntPredicate mayNarrowTo) implements Site {
  /** Throws {@link IllegalArgumentException} for a message that no honest party sends. */
  @Override
  public Reply step(Message broadcast, List<Message> inbox) {
    Stage.Broadcast request = broadcast.as(Stage.Broadcast.class);
    Message content = request.content();
    switch (request.stage()) {
      case COLUMNS, MEANS, SCREEN -> {}
      case NARROW -> checkNarrowing(content.as(Screening.Narrowing.class));
      case DEVIATIONS, ALIGN, BEGIN, SOLVE -> checkShapes(content);
      case LIMITS, FOLDS, UNTRACKED -> checkModel(content.as(SparseModel.class));
      case HELD_OUT -> checkModel(content.as(Folds.Refits.class).model());
    }
    inbox.forEach(this::checkShapes);
    return site.step(broadcast, inbox);
  }

  private void checkNarrowing(Screening.Narrowing narrowing) {
    require(!site.isNarrowed(), "the features are chosen a second time");
    require(
        mayNarrowTo.test(narrowing.features().size()),
        "so few features are chosen that the fit would give their covariance away");
  }

  private void checkShapes(Message message) {
    int features = site.width();
    int components = Math.min(features, fit.settings().components());
    for (Shape shape : message.shapes()) {
      require(
          shape.rows() <= features && shape.columns() <= components,
          "a matrix is larger than the features by the components");
      require(shape.content() != Shape.Content.OTHER_NUMBERS, "a number is not finite");
    }
  }

  private void checkModel(SparseModel model) {
    require(
        model.features().size() == site.width()
            && model.components().size() <= fit.settings().components(),
        "a model has other features, or more components, than the fit");
    int allowed = fit.gathersCovariance() ? Detectors.MAX_NEIGHBOURS : 0;
    require(
        Stream.of(model.detector().neighbours()).allMatch(near -> near.length <= allowed),
        "a detector predicts a feature from more others than this solver does");
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  @Override
  public Message save() {
    return site.save();
  }

  @Override
  public void restore(Message state) {
    site.restore(state);
  }

  @Override
  public void close() {
    site.close();
  }
}
