package dev.spca.batch.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.spca.core.internal.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class MaskedSumTest {
  record Part(@Merge(Merge.Rule.FIRST) String name, long rows, double[] sums) {}

  record Own(@Merge(Merge.Rule.SIDE_BY_SIDE) Matrix rows) {}

  private static final Optional<Message> ASK = Optional.of(Message.EMPTY);
  private final double[][] values = {{1e30, -1e-20, 0.1}, {-1e30, 3e-20, 0.2}, {5, 0, -0.3}};
  private final List<Site> sites = new ArrayList<>(List.of(site(0), site(1), site(2)));
  private MaskedSum centre = MaskedSum.FIRST;
  private List<Message> sent = List.of();

  private Site site(int index) {
    return new MaskedSite(
        (broadcast, inbox) -> Site.Reply.of(new Part("n", 10, values[index])), index, 3);
  }

  private Optional<Part> round(Optional<Message> broadcast) {
    sent =
        sites.stream().map(site -> site.step(centre.ask(broadcast), List.of()).toCentre()).toList();
    Message sum = Reduce.all(sent);
    Optional<Message> opened = centre.open(sum);
    centre = centre.after(sum);
    return opened.map(plain -> plain.as(Part.class));
  }

  private double[] digitsOf(int site) {
    record Masked(MaskedSum.Digits sums) {}
    return sent.get(site)
        .as(MaskedSum.Answer.class)
        .masked()
        .as(Masked.class)
        .sums()
        .maskedDigits()
        .data();
  }

  @Test
  void onceTheKeysAreKnownTheMasksCancelExactlyAtAnyScale() {
    assertThat(round(ASK)).isEmpty();
    Part sum = round(Optional.empty()).orElseThrow();

    assertThat(sum.rows()).isEqualTo(30);
    assertThat(sum.sums()[0]).isEqualTo(5);
    assertThat(sum.sums()[1]).isCloseTo(2e-20, within(1e-35));
    assertThat(sum.sums()[2]).isCloseTo(0, within(1e-16));
  }

  @Test
  void noMaskIsUsedTwiceNotEvenAfterARestart() {
    round(ASK);
    round(ASK);
    double[] first = digitsOf(0);
    round(ASK);
    assertThat(digitsOf(0)).doesNotContain(first);

    Message saved = sites.get(0).save();
    sites.set(0, site(0));
    sites.get(0).restore(saved);
    centre = new MaskedSum(centre.keys(), 1); // the request that first was masked for
    assertThatThrownBy(() -> round(ASK)).hasMessageContaining("used twice");
    centre = new MaskedSum(centre.keys(), 10);

    assertThat(round(ASK)).isEmpty();
    assertThat(sent.get(0).as(MaskedSum.Answer.class).masked().isEmpty()).isTrue();
    assertThat(round(Optional.empty()).orElseThrow().rows()).isEqualTo(30);
  }

  @Test
  void whatCannotBeMaskedIsNotSent() {
    round(ASK);
    values[0][0] = 1e36;
    assertThatThrownBy(() -> round(ASK)).hasMessageContaining("larger units");

    sites.replaceAll(
        any ->
            new MaskedSite(
                (broadcast, inbox) -> Site.Reply.of(new Own(Matrix.identity(2))),
                sites.indexOf(any),
                3));
    assertThat(round(ASK)).isEmpty();
    assertThatThrownBy(() -> round(ASK)).hasMessageContaining("only sums");
  }
}
