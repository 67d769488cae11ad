package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.InputMode;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.link.Anchor;
import io.optiloop.experiments.internal.link.LinkContext;
import io.optiloop.experiments.internal.link.LoopState;
import io.optiloop.experiments.internal.link.Scan;
import io.optiloop.experiments.internal.link.ServerLink;
import io.optiloop.experiments.internal.link.ServerSource;
import io.optiloop.experiments.internal.setup.PlantWiring;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.models.Variable;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A plant of which all or some is behind servers, and which others may run too. */
public final class LivePlant implements LoopPlant {
  private final Setup setup;
  private final ControlProblem problem;
  private final PlantWiring wiring;
  private final Sampler sampler;
  private final Noise noise;
  private final List<AnalyserDelay> delays;
  private final LinkContext context;
  private final List<ServerLink> links = new CopyOnWriteArrayList<>();
  private final Set<String> feedThrough;
  private final Consumer<List<Anchor>> connected;
  private List<Anchor> anchors = List.of();

  /** The last sample before this run was resumed. */
  private long resumed;

  private volatile @Nullable RunningPlant plant;
  private double[] read = {};
  private final double[] latest;
  private boolean late;
  private boolean behind;

  /**
   * Connects at the first sample.
   *
   * @param connected is told then what a resumed run must know
   */
  public LivePlant(Setup setup, BooleanSupplier stopped, Consumer<List<Anchor>> connected) {
    this.setup = setup;
    this.connected = connected;
    problem = setup.problem();
    wiring = setup.plant();
    sampler = new Sampler(setup);
    noise = new Noise(setup);
    delays = problem.outputs().stream().map(AnalyserDelay::new).toList();
    context = new LinkContext(stopped);
    feedThrough = FeedThrough.of(problem);
    latest = Points.of(problem.outputs().size(), o -> Double.NaN);
  }

  /** Goes on with a run that had come to a step. The anchors are empty if none were kept. */
  public void resume(long step, List<Anchor> kept) {
    resumed = step;
    anchors = kept;
    behind = true;
  }

  private RunningPlant connect() {
    List<Variable> variables = wiring.source().variables();
    int inputs = problem.inputs().size();
    List<String> names =
        Stream.of(
                Arrays.stream(wiring.inputs(), 0, inputs),
                Arrays.stream(wiring.outputs()),
                Arrays.stream(wiring.inputs(), inputs, wiring.inputs().length))
            .flatMap(indexes -> indexes.mapToObj(v -> v < 0 ? "" : variables.get(v).name()))
            .toList();
    for (ServerSource server : wiring.servers()) {
      Anchor anchor = links.size() < anchors.size() ? anchors.get(links.size()) : Anchor.NONE;
      links.add(server.connect(problem, names, resumed * problem.sample(), anchor, context));
    }
    connected.accept(links.stream().map(ServerLink::anchor).toList());
    return new RunningPlant(setup, 0, resumed * setup.sample());
  }

  /** The inputs were applied with the last decision, and are passed over. */
  @Override
  public PlantReading measure(long wanted, Inputs inputs) {
    context.at(wanted);
    boolean first = plant == null;
    RunningPlant running = first ? connect() : Objects.requireNonNull(plant);
    plant = running;
    long step = first && wanted == 0 ? 0 : reach(running, wanted);
    Scan scan = new Scan(problem, running.positions().toArray());
    links.forEach(link -> link.read(scan));
    Instant time = Instant.now();
    int[] sensors = wiring.outputs();
    read =
        Points.of(
            sensors.length,
            o ->
                sensors[o] < 0 || isServed(o) ? scan.measurements[o] : running.read(sensors[o])[0]);
    Outputs arrived = new Outputs(Points.of(read.length, o -> sense(o, step)));
    PlantReading reading =
        sampler.read(step, arrived, arrived, new Inputs(scan.positions), scan.conditions);
    Conditions known =
        new Conditions(
            Points.of(
                scan.conditions.length,
                c -> scan.lacking.get(c) ? Double.NaN : reading.conditions().get(c)));
    return new PlantReading(
        reading.sample().under(scan.authority(), context.takeEvents()),
        arrived,
        reading.before(),
        known,
        time);
  }

  private double sense(int o, long step) {
    Output output = problem.outputs().get(o);
    double value = noise.next(o, step * setup.sample(), () -> read[o]).reading(read[o]);
    if (isServed(o)) {
      // A real analyser's value is late already.
      return output.measured() ? value : Double.NaN;
    }
    double arriving = delays.get(o).pass(step, value);
    return output.dueAt(step) ? arriving : Double.NaN;
  }

  private boolean isServed(int output) {
    return links.stream().anyMatch(link -> link.measures(output));
  }

  /** Waits for a sample. If that is over half a sample past, it goes on to the next that is not. */
  private long reach(RunningPlant running, long wanted) {
    long step = wanted - 1;
    for (long due = wanted; due > step; due = Math.min(setup.samples() - 1, Math.round(now()))) {
      step = due;
      running.advanceTo(step * setup.sample());
    }
    context.at(step);
    // A loop that is always too slow says so once.
    if (step > wanted && !behind) {
      context.notice(
          new Event(
              "loop",
              Event.Kind.SKIPPED,
              "%s passed while the loop was busy or paused, and %s skipped. If this recurs, lengthen time.sample."
                  .formatted(
                      step - wanted == 1 ? "A sample" : (step - wanted) + " samples",
                      step - wanted == 1 ? "is" : "are"),
              wanted));
    }
    behind = step > wanted;
    return step;
  }

  /** The plant's time, in samples. */
  private double now() {
    return links.stream().mapToDouble(ServerLink::now).max().orElseThrow() / problem.sample();
  }

  @Override
  public Applied apply(PlantReading reading, Decision planned) {
    Observation seen = planned.seen();
    boolean controls = seen.authority().action() == Authority.Action.CONTROL;
    boolean lands =
        controls
            && !context.stopped()
            && isTimely(seen.step())
            && write(planned.move().inputs().toArray());
    Decision decision = controls && !lands ? planned.held() : planned;
    double[] positions = (lands ? planned.move().inputs() : reading.sample().readBack()).toArray();
    links.forEach(link -> link.positions(positions));
    RunningPlant running = Objects.requireNonNull(plant);
    double[] values = wiring.values(positions, setup.conditions(running.time()));
    IntStream.range(0, values.length)
        .filter(k -> !Double.isNaN(values[k]))
        .forEach(k -> running.write(wiring.inputs()[k], values[k]));
    LoopState state = LoopState.of(seen.authority(), decision.move());
    links.forEach(link -> link.signal(state));

    Inputs now = new Inputs(positions);
    boolean advice =
        seen.authority().inputs().stream().anyMatch(each -> each.mode() == InputMode.ADVICE);
    Move move = decision.move();
    // What rounding has done to a move is no probe.
    Inputs intended =
        state == LoopState.ADVISING || move.inputs().equals(move.intended())
            ? now
            : move.intended();
    decision =
        advice
            ? decision
            : decision.applying(
                new Move(now, intended, move.outcome(), move.iterations(), move.outlook()));
    Outputs outputs = outputs(decision);
    boolean moved =
        !Arrays.equals(
            wiring.values(seen.inputs().toArray(), reading.before().toArray()),
            wiring.values(positions, reading.conditions().toArray()));
    return new Applied(
        new PlantReading(
            reading.sample(), outputs, reading.before(), reading.conditions(), reading.time()),
        decision.noting(context.takeEvents()),
        new Actuation(seen.inputs(), now, outputs, moved ? feedThrough : Set.of()));
  }

  /** A move is for the plant as it was read, which it no longer is after a time constant. */
  private boolean isTimely(long step) {
    boolean before = late;
    late = now() - (double) step > Math.max(2, problem.tau());
    if (late && !before) {
      context.notice(
          "loop",
          Event.Kind.HELD,
          "The move came too late, and is not written. If this recurs, lengthen time.sample.");
    }
    return !late;
  }

  private boolean write(double[] move) {
    return links.stream().allMatch(link -> link.write(move));
  }

  /**
   * The best that is known of each output: its good reading, else its estimate, else its last good
   * reading.
   */
  private Outputs outputs(Decision decision) {
    boolean waits = decision.seen().authority().action() == Authority.Action.WAIT;
    return new Outputs(
        Points.of(
            read.length,
            o -> {
              double value =
                  problem.outputs().get(o).measured()
                      ? decision.seen().measurements().get(o)
                      : read[o];
              double estimate = decision.estimate().outputs().get(o);
              latest[o] = Double.isNaN(value) ? latest[o] : value;
              return waits
                  ? Double.NaN
                  : !Double.isNaN(value) ? value : Double.isNaN(estimate) ? latest[o] : estimate;
            }));
  }

  @Override
  public void close() {
    RunningPlant running = plant;
    plant = null;
    links.forEach(ServerLink::close);
    links.clear();
    if (running != null) {
      running.close();
    }
  }
}
