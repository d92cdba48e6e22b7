package dev.spca.batch;

import dev.spca.core.InvalidInputException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Which of THANOS's sites may talk to each other. Sites are numbered from 1, in their order. */
public sealed interface Network extends Serializable {
  /** An Erdős–Rényi graph in which half of all pairs are neighbours. */
  Network DEFAULT = new Random(0.5);

  /** Each site talks to the one before it and the one after it, and the last to the first. */
  record Ring() implements Network {}

  /** Each pair are neighbours with this probability; drawn from the seed until it is connected. */
  record Random(double probability) implements Network {
    public Random {
      if (!(probability > 0 && probability <= 1)) {
        throw new InvalidInputException(
            "a random graph's probability must be above 0 and at most 1, not " + probability);
      }
    }
  }

  /** Two sites that talk to each other. */
  record Edge(int first, int second) implements Serializable {
    public Edge {
      if (first < 1 || second < 1 || first == second) {
        throw new InvalidInputException(
            "the graph's edge %d-%d must join two different sites, numbered from 1"
                .formatted(first, second));
      }
    }
  }

  /** The given edges and no others. */
  record Edges(List<Edge> edges) implements Network {
    public Edges {
      edges = List.copyOf(edges);
    }

    /**
     * Reads one edge a line, such as {@code 1 2}, {@code 1,2} or {@code 1-2}. Empty lines and what
     * follows a {@code #} are skipped.
     *
     * @param source the name by which messages call the text
     */
    public static Edges parse(String source, String text) {
      Pattern pair = Pattern.compile("(\\d{1,9})[-,;\\s]+(\\d{1,9})");
      List<String> lines = text.replace("\uFEFF", "").lines().toList();
      List<Edge> edges = new ArrayList<>();
      for (int i = 0; i < lines.size(); i++) {
        String line = lines.get(i).replaceFirst("#.*", "").strip();
        Matcher match = pair.matcher(line);
        if (match.matches()) {
          edges.add(new Edge(Integer.parseInt(match.group(1)), Integer.parseInt(match.group(2))));
        } else if (!line.isEmpty()) {
          throw new InvalidInputException(
              "%s, line %d: expected two site numbers, such as 1 2".formatted(source, i + 1));
        }
      }
      return new Edges(edges);
    }
  }
}
