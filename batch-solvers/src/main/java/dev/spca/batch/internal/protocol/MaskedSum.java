package dev.spca.batch.internal.protocol;

import dev.spca.core.internal.linalg.Matrix;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The centre's side of rounds in which it learns only the sum of the replies. Every reply brings
 * its site's public key. If those are not the keys that the request gave, as at first and after a
 * site's restart, the masks do not cancel, and the sites are asked for the same replies again.
 *
 * @param keys every site's public key; none until they have answered once
 * @param request counts the requests
 */
public record MaskedSum(List<String> keys, long request) {
  public static final MaskedSum FIRST = new MaskedSum(List.of(), 0);

  /** A masked reply is less than so many times as large as a plain one. */
  public static final int GROWTH = FixedPoint.DIGITS + 1;

  /** Without a broadcast, it asks for the last reply again. */
  record Request(List<String> keys, long number, Optional<Message> broadcast) {}

  /** With no content if the request lacked the site's key. */
  record Answer(@Merge(Merge.Rule.APPEND) List<String> publicKeys, Message masked) {}

  /** What stands for a matrix. Its masks cancel only if all sites have sent it. */
  record Digits(Matrix maskedDigits, int senders) {}

  public Message ask(Optional<Message> broadcast) {
    return Message.of(new Request(keys, request, broadcast));
  }

  /** What the centre knows once it has a round's sum. */
  public MaskedSum after(Message sum) {
    return new MaskedSum(sum.as(Answer.class).publicKeys, request + 1);
  }

  /** The sum of the plain replies, unless they must be asked for again. */
  public Optional<Message> open(Message sum) {
    Answer answer = sum.as(Answer.class);
    return answer.publicKeys.equals(keys) ? Optional.of(unmask(answer.masked)) : Optional.empty();
  }

  private Message unmask(Message masked) {
    Map<String, Field> fields = new LinkedHashMap<>();
    masked
        .fields()
        .forEach(
            (name, field) ->
                unmask(field.value())
                    .ifPresent(value -> fields.put(name, new Field(field.rule(), value))));
    return new Message(fields);
  }

  /** Empty for what only some sites have sent, as when another has refused the fit. */
  private Optional<Field.Value> unmask(Field.Value value) {
    if (!(value instanceof Field.Nested nested)) {
      return Optional.of(value);
    }
    if (!nested.message().has("maskedDigits")) {
      Message inner = unmask(nested.message());
      return inner.fields().size() == nested.message().fields().size()
          ? Optional.of(new Field.Nested(inner))
          : Optional.empty();
    }
    Digits sum = nested.message().as(Digits.class);
    Matrix digits = sum.maskedDigits;
    Matrix plain =
        Matrix.of(
            digits.rows() / FixedPoint.DIGITS,
            digits.columns(),
            (i, k) -> FixedPoint.read(digits.data(), k * digits.rows() + i * FixedPoint.DIGITS));
    return sum.senders == keys.size() ? Optional.of(new Field.Numbers(plain)) : Optional.empty();
  }
}
