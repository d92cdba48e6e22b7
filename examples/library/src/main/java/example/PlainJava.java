package example;

import dev.spca.core.OnlineSparsePca;
import dev.spca.core.SparseModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Learns one pump without Flink or Kafka, and stops half way. Arguments: READINGS STATE_FILE. */
public class PlainJava {
  static final List<String> SENSORS =
      List.of("flow", "pressure", "rpm", "bearing", "winding", "oil");

  public static void main(String[] args) throws IOException {
    List<double[]> rows =
        Files.readAllLines(Path.of(args[0])).stream()
            .filter(line -> line.startsWith("north,"))
            .map(line -> Stream.of(line.split(",")).skip(1))
            .map(cells -> cells.mapToDouble(Double::parseDouble).toArray())
            .toList();
    List<double[]> yesterday = rows.subList(0, rows.size() / 2);
    List<double[]> today = rows.subList(rows.size() / 2, rows.size());
    Path file = Path.of(args[1]);

    var learner = OnlineSparsePca.builder().features(SENSORS).components(2).build();
    yesterday.forEach(learner::update);
    SparseModel model = learner.model();
    model.components().forEach(component -> System.out.println(component.loadings().keySet()));

    learner.save(file);
    OnlineSparsePca resumed = OnlineSparsePca.load(file).onIncident(System.out::println);
    today.forEach(resumed::update);
  }
}
