package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.fmus.internal.FmuOptions.Isolation;
import io.optiloop.fmus.internal.FmuOptions.Kind;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.parts.Rescaled;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.Predictor;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The mock has der(x) = k (u - x) and y = 2 x + u. Its offset moves only the start. */
@ExtendWith(StrictMock.class)
class FmuParametersTest {

  @TempDir Path folder;

  private static Binding binding(double sample, Map<String, Double> parameters) {
    return binding(sample, parameters, StartValues.NONE);
  }

  private static Binding binding(double sample, Map<String, Double> parameters, StartValues set) {
    double[] zero = {0};
    return new Binding(List.of("u"), 1, zero, zero, new double[] {2}, List.of("y"), set, sample)
        .withParameters(new TreeMap<>(parameters));
  }

  @ParameterizedTest
  @CsvSource({"2,fixed,NONE,1", "2,tunable,NONE,60", "3,fixed,NONE,60", "3,tunable,NONE,1"})
  void modelExchangeIsExactForParametersThatMultiply(
      int version, String variability, Isolation isolation, double unit) throws Exception {
    Mock mock =
        variability.equals("tunable")
            ? new Mock(version, folder).withTunableRate()
            : new Mock(version, folder);
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.ME, isolation))) {
      Mock.Fault fault = variability.equals("tunable") ? Mock.Fault.TUNABLE : Mock.Fault.NONE;
      Binding binding = binding(unit, Map.of("k", 0.1, "offset", 0.0), fault.given());
      Ode ode = ((OdeModel) Rescaled.model(source, unit).bind(binding)).ode().copy();
      double[] state = {0.5};
      double[] value = new double[1];
      double[] byState = new double[1];
      double[] byInput = new double[3];
      for (double k : new double[] {0.1, 0.35, 0.01, -0.1}) {
        ode.hold(new double[] {2, k, 4});
        ode.rates(state, value, byState, byInput);
        assertThat(value[0]).isCloseTo(1.5 * k / unit, within(1e-12));
        assertThat(byState[0]).isCloseTo(-k / unit, within(1e-7));
        assertThat(byInput).containsExactly(new double[] {k / unit, 1.5 / unit, 0}, within(1e-7));
        ode.outputs(state, value, byState, byInput);
        assertThat(value[0]).isCloseTo(3, within(1e-9));
        assertThat(byInput).containsExactly(new double[] {1, 0, 0}, within(1e-6));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"2,NONE,1", "3,NONE,60"})
  void coSimulationTakesAParameterAsIfItHadAlwaysHadIt(
      int version, Isolation isolation, double unit) throws Exception {
    Mock mock = new Mock(version, folder);
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.CS, isolation))) {
      Predictor predictor =
          Rescaled.model(source, unit).bind(binding(2 * unit, Map.of("k", 0.2))).predictor();
      assertThat(predictor.advance(new double[] {1, 0.2})).isTrue();
      double[][] y = new double[1][1];
      double[][] byPlan = new double[1][1];
      for (double k : new double[] {0.2, 0.17, 0.24}) {
        double tolerance = k == 0.2 ? 1e-4 : 5e-3;
        double a = Math.exp(-2 * k);
        predictor.outputs(new double[] {1, k}, y[0]);
        assertThat(y[0][0]).isCloseTo(3 - 2 * a, within(tolerance));
        assertThat(predictor.predict(new double[][] {{1, k}}, new int[] {1}, y, byPlan)).isTrue();
        assertThat(y[0][0]).isCloseTo(3 - 2 * a * a, within(tolerance));
        assertThat(byPlan[0][0]).isCloseTo(3 - 2 * a, within(tolerance));
      }
    }
  }

  @Test
  void ourOwnFmuHasTheExactSteadyStateOfProductsAndQuotients() {
    String text =
        """
        model M input Real u; parameter Real a = 2, b = 3, c(min = 0) = 0, r = 4; output Real y;
        equation der(y) = a*b*u + c^2 + 1/r - y; end M;
        """;
    try (ModelSource source =
        FmuModelSource.of(Equations.parse(text, "m.mo", 1).plant(), Place.of("m.fmu"))) {
      double[] y = new double[1];
      double[] gain = new double[1];
      Predictor paired = source.bind(binding(1, Map.of("a", 2.0, "b", 3.0, "r", 4.0))).predictor();
      for (double u : new double[] {1, 1, 2}) {
        assertThat(paired.steady(new double[] {u, 5, 1, 2}, y, gain)).isTrue();
        assertThat(y[0]).isCloseTo(5 * u + 0.5, within(1e-5));
        assertThat(gain[0]).isCloseTo(5, within(1e-2));
      }
      Predictor bounded = source.bind(binding(1, Map.of("c", 0.0))).predictor();
      assertThat(bounded.settle(new double[] {1, 0})).isTrue();
      bounded.outputs(new double[] {1, 0.5}, y);
      assertThat(y[0]).isCloseTo(6.5, within(1e-5));
    }
  }

  @Test
  void aParameterThatIsNoRealNumberIsRefused() throws Exception {
    Mock mock =
        new Mock(2, folder).replace("\"31\" causality=\"input\"", "\"31\" causality=\"parameter\"");
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.CS, Isolation.NONE))) {
      assertThatThrownBy(() -> source.bind(binding(1, Map.of("count", 3.0))))
          .hasMessageContaining("'count' cannot be learnt");
    }
  }
}
