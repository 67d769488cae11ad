package io.optiloop.benchmarks;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.control.internal.loop.ControlLoop;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.record.History;
import io.optiloop.orchestrator.internal.run.Run;
import java.io.Writer;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The samples of a noisy Williams-Otto run, to be fed to the methods again without plant or actors.
 */
record Recording(Setup setup, List<Sample> samples) {
  static Setup noisy(String... changes) {
    return Setup.of(
        ExperimentFile.open("williams-otto").with(Workloads.NOISE).with(List.of(changes)),
        RemoteSource::new,
        warning -> {});
  }

  static Recording of(String... changes) {
    Setup setup = noisy(changes);
    ControlProblem problem = setup.problem();
    History history;
    try (ActorRuntime actors = new ActorRuntime()) {
      history = Run.play(setup, actors, Writer.nullWriter(), Run.Options.PLAIN).history();
    }
    List<double[]> measured = problem.outputNames().stream().map(history::column).toList();
    Conditions conditions = new Conditions(problem.startConditions());
    Inputs unreported = new Inputs(Double.NaN, Double.NaN);
    List<Sample> samples =
        IntStream.range(0, (int) history.count())
            .mapToObj(
                step ->
                    new Sample(
                        step,
                        new Outputs(
                            measured.stream().mapToDouble(column -> column[step]).toArray()),
                        unreported,
                        conditions,
                        conditions))
            .toList();
    return new Recording(setup, samples);
  }

  static ControlLoop loop(Setup setup) {
    return (ControlLoop) setup.methods().loops().apply((step, inputs, outputs, gains) -> false);
  }

  /** Every sample through new methods. */
  List<Decision> replay() {
    return samples.stream().map(loop(setup)::step).toList();
  }
}
