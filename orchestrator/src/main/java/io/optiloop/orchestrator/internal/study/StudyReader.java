package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.files.Assignment;
import io.optiloop.experiments.internal.files.Binder;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.YamlReader;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.StoredDefaults;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and checks a study file. */
final class StudyReader {
  /** For {@code seed}, which is read before the rest of the experiment. */
  private record Seed(@Nullable Long seed) {}

  private final Path file;
  private final Path folder;
  private final Node.Mapping root;
  private final StudySpec spec;

  StudyReader(Path file, String label) {
    this.file = file;
    folder = Objects.requireNonNullElse(file.getParent(), Path.of(""));
    if (!Files.isRegularFile(file)) {
      throw Place.of(label)
          .error("there is no such study file. 'optiloop study --help' shows what one holds.");
    }
    Node document = YamlReader.read(file, label);
    if (!(document instanceof Node.Mapping group) || group.get("plant").isPresent()) {
      throw document.error(
          "this is not a study, which has the keys 'experiment', 'vary' and 'seeds'. 'optiloop"
              + " study --help' shows one.");
    }
    if (group.get("format").orElse(null) instanceof Node.Scalar format
        && format.text().matches("\\d{1,9}")
        && Integer.parseInt(format.text()) > StudySpec.FORMAT) {
      throw format.error("this study has format " + format.text() + ". Use a newer Optiloop.");
    }
    root = group;
    spec = new Binder(folder).bind(root.without(List.of("$schema")), StudySpec.class, "");
  }

  /** The changes are written KEY=VALUE, and follow those of the file's {@code set}. */
  Study read(List<String> changes) {
    String name =
        Objects.requireNonNullElse(
            spec.name(), file.getFileName().toString().replaceFirst("(?<=.)\\.[^.]*$", ""));
    if (!name.matches("[^/\\\\\\p{Cntrl}]*[^/\\\\.\\p{Cntrl}][^/\\\\\\p{Cntrl}]*")) {
      throw root.placeOf("name").error("the name is also a folder's. Give one without slashes.");
    }
    ExperimentFile written = experiment(name);
    Map<String, Node> set = anchored(spec.set());
    for (String text : changes) {
      Assignment change = Assignment.parse(text);
      set.remove(change.key());
      set.put(change.key(), FileNames.anchored(change.key(), change.value(), Path.of("")));
    }
    ExperimentFile base = written;
    for (Map.Entry<String, Node> change : set.entrySet()) {
      base = base.with(new Assignment(change.getKey(), change.getValue()));
    }
    Map<String, Node> vary = anchored(spec.vary());
    List<Factor> factors =
        vary.entrySet().stream()
            .flatMap(each -> Factor.read(each.getKey(), each.getValue()))
            .toList();
    Map<String, Draw> draws = Objects.requireNonNullElse(spec.draw(), Map.of());
    Set<String> keys = new HashSet<>();
    for (String key :
        Stream.concat(factors.stream().map(Factor::key), draws.keySet().stream()).toList()) {
      if (!keys.add(key)) {
        throw root.placeOf("vary", key).error("'" + key + "' is varied or drawn twice. Keep one.");
      }
    }
    if (draws.containsKey("seed") || (keys.contains("seed") && spec.seeds() != null)) {
      throw root.placeOf(draws.containsKey("seed") ? "draw" : "vary", "seed")
          .error("give either a count under 'seeds', or a list under 'vary: seed'.");
    }
    long count = Objects.requireNonNullElse(spec.seeds(), 1L);
    double runs =
        factors.stream()
            .mapToDouble(factor -> factor.values().size())
            .reduce((double) count, (a, b) -> a * b);
    Limit.RUNS.check((long) runs, root.place());
    if (runs > 1e9) {
      throw root.error("a study cannot have over a billion runs. Split it.");
    }
    long first = seed(base.root().get("seed").orElse(new Node.Empty(root.place())));
    long[] seeds =
        factors.stream()
            .filter(factor -> factor.key().equals("seed"))
            .findFirst()
            .map(factor -> factor.values().stream().mapToLong(this::seed))
            .orElseGet(() -> LongStream.range(0, count).map(i -> first + i))
            .toArray();
    return new Study(
        new StudySpec(
            StudySpec.FORMAT,
            name,
            StoredDefaults.marked(written.root().without(List.of("$schema"))),
            set.isEmpty() ? null : set,
            vary.isEmpty() ? null : vary,
            draws.isEmpty() ? null : draws,
            keys.contains("seed") ? null : count,
            Objects.requireNonNullElse(spec.rank(), Metric.TOTAL_OBJECTIVE),
            !Boolean.FALSE.equals(spec.folders())),
        root,
        base,
        factors.stream().filter(factor -> !factor.key().equals("seed")).toList(),
        seeds);
  }

  private ExperimentFile experiment(String name) {
    boolean stored =
        Stream.of("format", "name", "rank", "folders").allMatch(key -> root.get(key).isPresent());
    if (stored && spec.experiment() instanceof Node.Mapping inline) {
      return ExperimentFile.of(name, folder, StoredDefaults.migrated(inline));
    }
    return spec.experiment() instanceof Node.Scalar given
        ? ExperimentFile.open(given.text().replace('\\', '/'), folder)
        : ExperimentFile.of(name, folder, spec.experiment());
  }

  /** Paths in the study's own keys are relative to the study, wherever the experiment is. */
  private Map<String, Node> anchored(@Nullable Map<String, Node> values) {
    Map<String, Node> anchored = new LinkedHashMap<>(Objects.requireNonNullElse(values, Map.of()));
    if (spec.experiment() instanceof Node.Scalar) {
      anchored.replaceAll((key, value) -> FileNames.anchored(key, value, folder));
    }
    return anchored;
  }

  private long seed(Node value) {
    Seed read =
        new Binder(folder)
            .bind(Node.Mapping.empty(value.place()).with("seed", value), Seed.class, "");
    return Objects.requireNonNullElse(read.seed, 0L);
  }
}
