package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.List;

/** A running plant whose variables are read by name. */
final class Trial {
  final Plant plant;
  private final List<String> names;
  private double now;

  Trial(Equations equations, StartValues values) {
    plant = equations.plant().start(values);
    names = equations.variables().stream().map(Variable::name).toList();
  }

  static Trial of(String body) {
    return new Trial(Samples.parse(body), StartValues.NONE);
  }

  static Trial ofFile(String text) {
    return new Trial(Equations.parse(text, "m.mo", 1), StartValues.NONE);
  }

  Trial at(double seconds) {
    if (seconds > now) {
      plant.step(now, seconds);
    }
    now = seconds;
    return this;
  }

  Trial set(String name, double value) {
    plant.set(new int[] {names.indexOf(name)}, new double[] {value});
    return this;
  }

  double get(String name) {
    assertThat(names).contains(name);
    double[] value = new double[1];
    plant.get(new int[] {names.indexOf(name)}, value);
    return value[0];
  }

  Trial has(String name, double expected, double tolerance) {
    assertThat(get(name)).as(name + " at " + now).isCloseTo(expected, within(tolerance));
    return this;
  }
}
