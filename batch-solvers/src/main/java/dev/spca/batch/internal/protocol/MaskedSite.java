package dev.spca.batch.internal.protocol;

import dev.spca.core.InvalidInputException;
import dev.spca.core.internal.linalg.Matrix;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A site's side of a {@link MaskedSum}. It masks every number that is added up, and refuses to send
 * any that is not.
 */
public final class MaskedSite implements Site {
  private final Site site;
  private final int index;
  private final int sites;
  private final PairwiseMasks masks;
  private Message last = Message.EMPTY;
  private long answered = -1;

  public MaskedSite(Site site, int index, int sites) {
    this.site = site;
    this.index = index;
    this.sites = sites;
    masks = new PairwiseMasks(index);
  }

  @Override
  public Reply step(Message broadcast, List<Message> inbox) {
    MaskedSum.Request request = broadcast.as(MaskedSum.Request.class);
    if (request.number() <= answered) {
      throw new IllegalArgumentException("a request would have a mask used twice");
    }
    answered = request.number();
    request.broadcast().ifPresent(inner -> last = site.step(inner, inbox).toCentre());
    List<String> keys = request.keys();
    boolean current =
        keys.size() == sites
            && Set.copyOf(keys).size() == sites
            && keys.get(index).equals(masks.publicKey());
    return Reply.of(
        new MaskedSum.Answer(
            List.of(masks.publicKey()),
            current ? mask(last, keys, Long.toString(answered)) : Message.EMPTY));
  }

  private Message mask(Message reply, List<String> keys, String path) {
    Map<String, Field> fields = new LinkedHashMap<>();
    reply.fields().forEach((name, field) -> fields.put(name, mask(field, keys, path + "." + name)));
    return new Message(fields);
  }

  /** What the first site gives for all is the columns' names, or a refusal. */
  private Field mask(Field field, List<String> keys, String path) {
    if (field.rule() == Merge.Rule.FIRST) {
      return field;
    }
    if (field.rule() == Merge.Rule.SUM && field.value() instanceof Field.Nested nested) {
      return new Field(field.rule(), new Field.Nested(mask(nested.message(), keys, path)));
    }
    if (field.rule() == Merge.Rule.SUM && field.value() instanceof Field.Numbers numbers) {
      Matrix plain = numbers.matrix();
      Matrix digits =
          new Matrix(
              FixedPoint.DIGITS * plain.rows(),
              plain.columns(),
              masks.mask(plain.data(), keys, path));
      return new Field(field.rule(), new Field.Nested(Message.of(new MaskedSum.Digits(digits, 1))));
    }
    throw new InvalidInputException(
        "--secure-sum can hide only sums, and this fit needs more of each site. Name the features of sparse or very wide rows with --columns, and with fewer rows than features use faps or dssal1");
  }

  private record State(Message site, Message last) {}

  @Override
  public Message save() {
    return Message.of(new State(site.save(), last));
  }

  @Override
  public void restore(Message saved) {
    State state = saved.as(State.class);
    site.restore(state.site());
    last = state.last();
  }

  @Override
  public void close() {
    site.close();
  }
}
