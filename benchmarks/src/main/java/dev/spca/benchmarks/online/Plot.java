package dev.spca.benchmarks.online;

import dev.spca.benchmarks.Programs;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.text.DecimalFormat;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A few lines on two axes, written as an SVG beside the page of results. */
final class Plot {
  private record Line(String name, double[] x, double[] y) {}

  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#56b4e9", "#e69f00", "#555555", "#009e73");
  private static final int LEFT = 60;
  private static final int TOP = 15;
  private static final int WIDTH = 420;
  private static final int HEIGHT = 260;

  private final String xTitle;
  private final String yTitle;
  private final boolean logarithmic;
  private final List<Line> lines = new ArrayList<>();

  Plot(String xTitle, String yTitle, boolean logarithmic) {
    this.xTitle = xTitle;
    this.yTitle = yTitle;
    this.logarithmic = logarithmic;
  }

  void add(String name, double[] x, double[] y) {
    lines.add(new Line(name, x, y));
  }

  /** Writes the file, and prints the Markdown that shows it on the page. */
  void write(String file, String caption, PrintStream out) throws IOException {
    double[] xTicks = ticks(Line::x);
    double[] yTicks = ticks(Line::y);
    StringBuilder svg =
        new StringBuilder(
            "<svg xmlns='http://www.w3.org/2000/svg' width='720' height='320' font-family='sans-serif' font-size='12'>\n<rect width='720' height='320' fill='white'/>\n");
    for (double tick : xTicks) {
      double x = LEFT + WIDTH * share(tick, xTicks);
      svg.append("<path d='M%.1f %dv%d' stroke='#ddd'/>".formatted(x, TOP, HEIGHT))
          .append(text(x, TOP + HEIGHT + 16, "middle", "black", label(tick)));
    }
    for (double tick : yTicks) {
      double y = TOP + HEIGHT * (1 - share(tick, yTicks));
      svg.append("<path d='M%d %.1fh%d' stroke='#ddd'/>".formatted(LEFT, y, WIDTH))
          .append(text(LEFT - 6, y + 4, "end", "black", label(tick)));
    }
    svg.append(text(LEFT + WIDTH / 2.0, TOP + HEIGHT + 36, "middle", "black", xTitle));
    svg.append("<g transform='rotate(-90)'>")
        .append(text(-TOP - HEIGHT / 2.0, 16, "middle", "black", yTitle))
        .append("</g>\n");
    for (int i = 0; i < lines.size(); i++) {
      Line line = lines.get(i);
      String points =
          IntStream.range(0, line.x.length)
              .mapToObj(
                  k ->
                      "%.1f,%.1f"
                          .formatted(
                              LEFT + WIDTH * share(line.x[k], xTicks),
                              TOP + HEIGHT * (1 - share(line.y[k], yTicks))))
              .collect(Collectors.joining(" "));
      svg.append(
          "<polyline points='%s' fill='none' stroke='%s' stroke-width='2'/>"
              .formatted(points, COLOURS.get(i)));
      svg.append(text(LEFT + WIDTH + 16, TOP + 12 + 20 * i, "start", COLOURS.get(i), line.name));
    }
    Files.writeString(Programs.root().resolve("benchmarks").resolve(file), svg + "</svg>\n");
    out.printf("%n![%s](%s)%n", caption, file);
  }

  private double[] ticks(Function<Line, double[]> axis) {
    DoubleSummaryStatistics range =
        lines.stream().map(axis).flatMapToDouble(DoubleStream::of).summaryStatistics();
    if (logarithmic) {
      return IntStream.rangeClosed(
              (int) Math.floor(Math.log10(range.getMin())),
              (int) Math.ceil(Math.log10(range.getMax())))
          .mapToDouble(power -> Math.pow(10, power))
          .toArray();
    }
    double step = 2 * Math.pow(10, Math.floor(Math.log10(range.getMax() / 3)));
    return IntStream.rangeClosed(0, (int) Math.ceil(range.getMax() / step))
        .mapToDouble(i -> i * step)
        .toArray();
  }

  private double share(double value, double[] ticks) {
    double last = ticks[ticks.length - 1];
    return logarithmic ? Math.log(value / ticks[0]) / Math.log(last / ticks[0]) : value / last;
  }

  private static String label(double tick) {
    return new DecimalFormat("#,##0.#####").format(tick);
  }

  private static String text(double x, double y, String anchor, String colour, String text) {
    return "<text x='%.1f' y='%.1f' text-anchor='%s' fill='%s'>%s</text>%n"
        .formatted(x, y, anchor, colour, text);
  }
}
