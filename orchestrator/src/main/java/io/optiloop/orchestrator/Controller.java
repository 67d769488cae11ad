package io.optiloop.orchestrator;

import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PlantReading;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.experiments.internal.plant.OwnLoops;
import io.optiloop.experiments.internal.plant.Sampler;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Names;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * An experiment's loop, for a program that has the plant: call {@link #step} once a sample. It
 * starts no actor and writes no file. One thread at a time may use it.
 *
 * <pre>{@code
 * try (Controller loop = Optiloop.experiment("e.yaml").controller()) {
 *   Map<String, Double> inputs = loop.step(Map.of("XA", 0.83, "XP", 1.06));
 * }
 * }</pre>
 */
public final class Controller implements AutoCloseable {
  private final List<String> warnings = Collections.synchronizedList(new ArrayList<>());
  private final Setup setup;
  private final SteadyPlant truth;
  private final Sampler sampler;
  private final Loop loop;
  private final OwnLoops own;
  private final Set<String> names = new LinkedHashSet<>();
  private long step;
  private boolean usable = true;
  private Outcome outcome = Outcome.IDLE;

  Controller(ExperimentFile file) {
    // A method reference would load the OPC UA library, which an exported controller lacks.
    setup =
        Setup.of(
            file.withPlantOptional(),
            (spec, place) -> new RemoteSource(spec, place),
            warnings::add);
    truth = new SteadyPlant(setup);
    sampler = new Sampler(setup);
    ControlProblem problem = setup.problem();
    problem.outputs().stream().filter(Output::measured).map(Output::name).forEach(names::add);
    names.addAll(problem.inputNames());
    names.addAll(problem.conditionNames());
    try {
      own = new OwnLoops(setup);
      loop = setup.methods().loops().apply(truth);
    } catch (RuntimeException e) {
      setup.close();
      throw e;
    }
  }

  /**
   * Takes the next sample, the first being at time zero, and decides the inputs.
   *
   * @param values by the experiment's names. A measurement that is left out or not finite is
   *     missing. A measured disturbance or a constant follows the experiment until it is given, and
   *     then keeps its latest value. An input is the value that the plant really had since the last
   *     sample; left out, it is the one that was decided.
   * @return the inputs to hold until the next sample, in the experiment's order
   * @throws BadInputException if a name is unknown; the sample may then be given again
   * @throws io.optiloop.models.SimulationException if the model cannot go on; only {@link #close}
   *     is allowed then
   */
  public Map<String, Double> step(Map<String, Double> values) {
    if (!usable) {
      throw new IllegalStateException("this controller is closed, or has failed.");
    }
    for (String name : values.keySet()) {
      if (!names.contains(name)) {
        throw new BadInputException(
            "'%s' is no measurement, input, disturbance or constant of %s. %s"
                .formatted(name, setup.name(), Names.suggest(name, names)));
      }
    }
    ControlProblem problem = setup.problem();
    Outputs measured = new Outputs(select(own.withValves(values), problem.outputNames()));
    Inputs readBack = new Inputs(select(values, problem.inputNames()));
    usable = false;
    PlantReading reading =
        sampler.read(
            step++, measured, measured, readBack, select(values, problem.conditionNames()));
    Decision decision = loop.step(reading.sample());
    outcome = decision.asked().outcome();
    Map<String, Double> inputs = own.apply(decision);
    usable = true;
    return Collections.unmodifiableMap(inputs);
  }

  private static double[] select(Map<String, Double> values, List<String> wanted) {
    return wanted.stream()
        .map(values::get)
        .mapToDouble(value -> value != null && Double.isFinite(value) ? value : Double.NaN)
        .toArray();
  }

  /** The measurements that the experiment expects at the next {@link #step}. */
  public List<String> due() {
    long phase = setup.filled().batches().map(batches -> (long) batches.phase(step)).orElse(step);
    return setup.problem().outputs().stream()
        .filter(output -> output.dueAt(phase))
        .map(Output::name)
        .toList();
  }

  /** How the last step's solve ended, as in a trajectory's column {@code controller.status}. */
  public String status() {
    return outcome.label();
  }

  /** What the command line would have warned of. */
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Frees the model. May be called twice. */
  @Override
  public void close() {
    usable = false;
    truth.close();
    setup.close();
  }
}
