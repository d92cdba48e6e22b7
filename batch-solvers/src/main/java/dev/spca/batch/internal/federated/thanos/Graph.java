package dev.spca.batch.internal.federated.thanos;

import dev.spca.batch.Network;
import dev.spca.core.InvalidInputException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A connected graph of sites, which are indexed from 0 here. */
public final class Graph {
  private static final int MAX_DRAWS = 100;

  private final int[][] neighbours;

  private Graph(int sites, List<Network.Edge> edges) {
    List<BitSet> near = Stream.generate(BitSet::new).limit(sites).toList();
    for (Network.Edge edge : edges) {
      if (Math.max(edge.first(), edge.second()) > sites) {
        throw new InvalidInputException(
            "the graph has the edge %d-%d, but there are only %d sites"
                .formatted(edge.first(), edge.second(), sites));
      }
      near.get(edge.first() - 1).set(edge.second() - 1);
      near.get(edge.second() - 1).set(edge.first() - 1);
    }
    neighbours = near.stream().map(set -> set.stream().toArray()).toArray(int[][]::new);
  }

  /**
   * Builds the graph.
   *
   * @throws InvalidInputException if it is not connected
   */
  public static Graph of(Network network, int sites, long seed) {
    RandomGenerator random = new SplittableRandom(seed);
    for (int draws = 1; ; draws++) {
      Graph graph = new Graph(sites, edges(network, sites, random));
      List<BitSet> parts = graph.parts();
      if (parts.size() == 1) {
        return graph;
      }
      boolean drawn = network instanceof Network.Random;
      if (!drawn || draws == MAX_DRAWS) {
        throw new InvalidInputException(
            "the graph is not connected: its parts are the sites %s; %s"
                .formatted(
                    parts.stream().map(BitSet::toString).collect(Collectors.joining(" and ")),
                    drawn ? "raise its probability" : "add edges between them"));
      }
    }
  }

  private static List<Network.Edge> edges(Network network, int sites, RandomGenerator random) {
    if (network instanceof Network.Edges given) {
      return given.edges();
    }
    List<Network.Edge> edges = new ArrayList<>();
    for (int second = 2; second <= sites; second++) {
      for (int first = 1; first < second; first++) {
        if (network instanceof Network.Random drawn
            ? random.nextDouble() < drawn.probability()
            : second - first == 1 || second - first == sites - 1) {
          edges.add(new Network.Edge(first, second));
        }
      }
    }
    return edges;
  }

  /** The connected parts, with the sites numbered from 1. */
  private List<BitSet> parts() {
    List<BitSet> parts = new ArrayList<>();
    BitSet seen = new BitSet();
    for (int root = 0; root < neighbours.length; root = seen.nextClearBit(root)) {
      BitSet part = new BitSet();
      Deque<Integer> open = new ArrayDeque<>(List.of(root));
      while (!open.isEmpty()) {
        int site = open.pop();
        if (!seen.get(site)) {
          seen.set(site);
          part.set(site + 1);
          Arrays.stream(neighbours[site]).forEach(open::push);
        }
      }
      parts.add(part);
    }
    return parts;
  }

  /** Ascending. */
  public int[] neighbours(int site) {
    return neighbours[site].clone();
  }

  /** The Metropolis weight of each neighbour; what is missing to 1 is the site's own. */
  public double[] weights(int site) {
    return Arrays.stream(neighbours[site])
        .mapToDouble(
            other -> 1.0 / (1 + Math.max(neighbours[site].length, neighbours[other].length)))
        .toArray();
  }
}
