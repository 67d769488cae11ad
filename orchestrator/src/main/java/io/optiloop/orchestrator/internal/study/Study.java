package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.files.Assignment;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.BadInputException;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.record.Bundle;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * The runs of a study, numbered from 0. A variant is one combination of the varied values; the seed
 * changes fastest, then the last key. Immutable.
 */
public final class Study {
  /** The stored study, in a folder that also has its sources. */
  public static final String FILE = "study.yaml";

  private static final int MAX_CHECKED = 200;

  private final StudySpec filled;
  private final Node written;
  private final ExperimentFile base;
  private final List<Factor> factors;
  private final long[] seeds;
  private final int variants;

  Study(StudySpec filled, Node written, ExperimentFile base, List<Factor> factors, long[] seeds) {
    this.filled = filled;
    this.written = written;
    this.base = base;
    this.factors = factors;
    this.seeds = seeds;
    variants =
        factors.stream().mapToInt(factor -> factor.values().size()).reduce(1, (a, b) -> a * b);
  }

  /** Reads a study file, with changes to its experiment that are written KEY=VALUE. */
  public static Study read(Path file, List<String> changes) {
    return new StudyReader(file, file.toString()).read(changes);
  }

  /** Its messages name no folder, so they are the same on every machine. */
  static Study stored(Path folder) {
    return new StudyReader(folder.resolve(FILE), FILE).read(List.of());
  }

  /** With another's name and ranking, which change no run. */
  Study rankedLike(Study other) {
    return new Study(filled.named(other.name(), other.rank()), written, base, factors, seeds);
  }

  public String name() {
    return Objects.requireNonNull(filled.name());
  }

  public int runs() {
    return variants * seeds.length;
  }

  public int variants() {
    return variants;
  }

  public int seeds() {
    return seeds.length;
  }

  long seed(int run) {
    return seeds[run % seeds.length];
  }

  Metric rank() {
    return Objects.requireNonNull(filled.rank());
  }

  boolean keepsFolders() {
    return Objects.requireNonNull(filled.folders());
  }

  List<String> varied() {
    return factors.stream().map(Factor::key).toList();
  }

  Map<String, Draw> draws() {
    return Objects.requireNonNullElse(filled.draw(), Map.of());
  }

  /** One for each varied key. */
  List<Node> values(int variant) {
    Deque<Node> values = new ArrayDeque<>();
    int rest = variant;
    for (int f = factors.size() - 1; f >= 0; f--) {
      List<Node> choices = factors.get(f).values();
      values.addFirst(choices.get(rest % choices.size()));
      rest /= choices.size();
    }
    return List.copyOf(values);
  }

  /** Runs with the same number here differ only in their noise. */
  int family(int run) {
    return draws().isEmpty() ? run / seeds.length : run;
  }

  /** A run's experiment, but for its seed. */
  private ExperimentFile experiment(int run) {
    ExperimentFile file = base;
    List<Node> values = values(run / seeds.length);
    for (int f = 0; f < factors.size(); f++) {
      file = file.with(new Assignment(factors.get(f).key(), values.get(f)));
    }
    for (Map.Entry<String, Draw> each : draws().entrySet()) {
      Draw draw = each.getValue();
      String text =
          NodeWriter.number(draw.value(seed(run), each.getKey()))
              + (draw.unit() == null ? "" : " " + draw.unit());
      Node value = new Node.Scalar(text, true, written.placeOf("draw", each.getKey()));
      file = file.with(new Assignment(each.getKey(), value));
    }
    if (file.root().get("plant").orElse(null) instanceof Node.Mapping plant
        && plant.get("opcua").isPresent()) {
      throw notSimulated(file);
    }
    return file;
  }

  Setup setUp(int run, Consumer<String> warnings) {
    ExperimentFile file = experiment(run);
    Setup setup = Setup.of(file, RemoteSource::new, warnings);
    if (!setup.plant().simulated()) {
      setup.close();
      throw notSimulated(file);
    }
    if (setup.filled().time().endless()) {
      setup.close();
      throw file.place("time", "end").error("a study needs runs that end. Give time.end a length.");
    }
    return setup;
  }

  private static BadInputException notSimulated(ExperimentFile file) {
    return file.place("plant")
        .error(
            "a study starts the plant anew for each run, which a plant behind a server cannot do."
                + " Give it a simulated plant.");
  }

  /**
   * Finds a run whose experiment is valid, and returns that. A value that spoils some runs is a
   * finding of the study, but one that spoils all is a mistake. No FMU's code is run.
   */
  public Experiment check(Consumer<String> warnings) {
    BadInputException first = null;
    SplittableRandom random = new SplittableRandom(0);
    int count = draws().isEmpty() ? variants : runs();
    for (int tried = 0; tried < Math.min(MAX_CHECKED, count); tried++) {
      int pick = tried == 0 || count <= MAX_CHECKED ? tried : random.nextInt(count);
      int run = pick * (runs() / count);
      try {
        ExperimentFile file = experiment(run);
        if (Setup.runsCode(file)) {
          Setup.checkNames(file, RemoteSource::new, warning -> {});
        } else {
          setUp(run, warning -> {}).close();
        }
        if (first != null) {
          warnings.accept("some runs will fail, such as the first: " + first.getMessage());
        }
        if (file.experiment().record() != null) {
          warnings.accept(file.place("record") + ": a study's runs are not sent to a database.");
        }
        return file.experiment();
      } catch (BadInputException e) {
        first = Objects.requireNonNullElse(first, e);
      }
    }
    throw Objects.requireNonNull(first);
  }

  /** The study with its experiment written in. The files that it names are added to the bundle. */
  String yaml(Bundle bundle) {
    return NodeWriter.yaml(FileNames.bundled(Unbinder.of(filled), base.folder(), bundle));
  }
}
