package io.optiloop.experiments.internal.plant;

import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.loops.DiscretePid;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/**
 * The loops that Optiloop closes for a program that has the plant: those on the experiment's own
 * inputs. They act once a sample. Used by one thread.
 */
public final class OwnLoops {
  private final Setup setup;
  private final Map<String, DiscretePid> laws = new LinkedHashMap<>();
  private final Map<String, Double> valves = new LinkedHashMap<>();

  public OwnLoops(Setup setup) {
    this.setup = setup;
    ControlProblem problem = setup.problem();
    for (String valve : setup.filled().drivenInputs()) {
      LoopSpec loop = loop(valve);
      int input = problem.inputNames().indexOf(loop.setPoint());
      if (!setup.filled().time().sample().equals(loop.every())
          || !setup.filled().measurements().containsKey(loop.measure())
          || (input < 0 && loop.fixed().isEmpty())) {
        throw new BadInputException(
            ("'%s' is among the inputs, so the controller has to close its loop. It can do that"
                 + " only once a sample, on a measurement, and with a number or an input as the set"
                 + " point. Change the loop to that, or take '%s' out of the inputs and close the"
                 + " loop in your program.")
                .formatted(valve, valve));
      }
      laws.put(
          valve,
          new DiscretePid(
              loop.pid(
                  valve,
                  loop.measure(),
                  null,
                  loop.fixed().orElseGet(() -> problem.inputs().get(input).start()),
                  true)));
      valves.put(valve, Objects.requireNonNull(loop.start()));
    }
  }

  private LoopSpec loop(String valve) {
    return Objects.requireNonNull(setup.filled().loopsOrNone().get(valve));
  }

  /** A sample's values, with each valve where it was put unless the program says otherwise. */
  public Map<String, Double> withValves(Map<String, Double> values) {
    Map<String, Double> all = new HashMap<>(values);
    valves.forEach(all::putIfAbsent);
    return all;
  }

  /** The inputs to apply, with valves in place of set points. A loop without a reading holds. */
  public Map<String, Double> apply(Decision decision) {
    Map<String, Double> decided = decision.move().inputs().named(setup.problem().inputNames());
    Map<String, Double> inputs = new LinkedHashMap<>();
    laws.forEach(
        (valve, law) -> {
          LoopSpec loop = loop(valve);
          double reading =
              decision
                  .seen()
                  .measurements()
                  .get(setup.problem().outputNames().indexOf(loop.measure()));
          if (!Double.isNaN(reading)) {
            valves.put(
                valve,
                law.execute(
                    loop.fixed()
                        .orElseGet(() -> Objects.requireNonNull(decided.get(loop.setPoint()))),
                    reading));
          }
        });
    decided.putAll(valves);
    setup.filled().inputs().keySet().stream()
        .filter(
            name -> laws.keySet().stream().noneMatch(valve -> loop(valve).setPoint().equals(name)))
        .forEach(name -> inputs.put(name, Objects.requireNonNull(decided.get(name))));
    return inputs;
  }
}
