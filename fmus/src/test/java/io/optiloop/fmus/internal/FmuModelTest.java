package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.fmus.internal.FmuOptions.Isolation;
import io.optiloop.fmus.internal.FmuOptions.Kind;
import io.optiloop.fmus.internal.Mock.Fault;
import io.optiloop.fmus.internal.packaging.PlantJar;
import io.optiloop.models.BadInputException;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.prediction.Predictor;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(StrictMock.class)
class FmuModelTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "2,ME,NONE,false",
    "2,ME,NONE,true",
    "3,ME,PROCESS,true",
    "2,CS,NONE,false",
    "3,CS,PROCESS,false"
  })
  void predictsTheClosedForm(int version, Kind kind, Isolation isolation, boolean directional)
      throws Exception {
    Mock mock =
        new Mock(version, folder).replace("\"false\"/>\n  <Co", "\"" + directional + "\"/>\n  <Co");
    try (ModelSource source = Fmus.model(mock.file(), mock.options(kind, isolation))) {
      Model model = source.bind(binding(StartValues.NONE.with("k", 0.1)));
      assertThat(model instanceof OdeModel).isEqualTo(kind == Kind.ME);
      assertThat(model.timeConstant()).isCloseTo(10, withinPercentage(1));
      Predictor predictor = model.predictor();
      assertThat(predictor.advance(new double[] {1})).isTrue();
      double[][] outputs = new double[2][1];
      double[][] byPlan = new double[2][2];
      assertThat(predictor.predict(new double[][] {{1}, {2}}, new int[] {1, 4}, outputs, byPlan))
          .isTrue();
      double a = Math.exp(-0.2);
      double rest = a * a * a;
      assertThat(outputs[0][0]).isCloseTo(2 * (1 - a * a) + 1, within(1e-4));
      assertThat(outputs[1][0]).isCloseTo(2 * (2 - (1 + a * a) * rest) + 2, within(1e-4));
      assertThat(byPlan[0]).containsExactly(new double[] {2 * (1 - a) + 1, 0}, within(1e-4));
      assertThat(byPlan[1])
          .containsExactly(new double[] {2 * (1 - a) * rest, 3 - 2 * rest}, within(1e-4));
      double[] y = new double[1];
      double[] gain = new double[1];
      assertThat(predictor.steady(new double[] {2}, y, gain)).isTrue();
      assertThat(new double[] {y[0], gain[0]}).containsExactly(new double[] {6, 3}, within(1e-4));
      predictor.outputs(new double[] {1}, y);
      assertThat(y[0]).isCloseTo(2 * (1 - a) + 1, within(1e-4));
    }
  }

  @Test
  void differencesStayWithinTheDeclaredBounds() throws Exception {
    Mock mock =
        new Mock(2, folder)
            .replace(
                "causality=\"input\"><Real start=\"0\"",
                "causality=\"input\"><Real start=\"0\" min=\"0\" max=\"2\"")
            .replace("unit=\"K\"", "min=\"-5\"");
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.ME, Isolation.NONE))) {
      Ode ode = ((OdeModel) source.bind(binding(Fault.BOUNDED.given()))).ode();
      for (double u : new double[] {0, 2}) {
        assertThat(linearize(ode, -5, u))
            .containsExactly(new double[] {u + 5, -1, 1}, within(1e-8));
      }
      assertThat(linearize(ode, -6, 1)[0]).isNaN();
      assertThat(mock.warnings).isEmpty();
    }
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.CS, Isolation.NONE))) {
      double[] top = {2};
      double[] gain = new double[1];
      Binding fixed =
          new Binding(List.of("u"), 1, top, top, top, List.of("y"), Fault.BOUNDED.given(), 2);
      assertThat(source.bind(fixed).predictor().steady(top, new double[1], gain)).isTrue();
      assertThat(gain[0]).isCloseTo(3, within(1e-4));
    }
  }

  @Test
  void aDiscardedInputIsAPointToLeaveOut() throws Exception {
    Mock mock = new Mock(2, folder);
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.ME, Isolation.NONE))) {
      Ode ode = ((OdeModel) source.bind(binding(Fault.PICKY.given()))).ode();
      assertThat(linearize(ode, 1, 1.7)[0]).isNaN();
      assertThat(linearize(ode, 1, 1.5)).containsExactly(new double[] {0.5, -1, 1}, within(1e-8));
    }
  }

  @Test
  void anErrorAtATrialPointIsToldAndANewInstanceGoesOn() throws Exception {
    double[] one = {1};
    Mock mock = new Mock(2, folder);
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.ME, Isolation.NONE))) {
      Ode ode =
          ((OdeModel)
                  source.bind(
                      new Binding(
                          List.of("u"),
                          1,
                          one,
                          one,
                          new double[] {2},
                          List.of("y"),
                          Fault.ASSERTS.given(),
                          1)))
              .ode();
      assertThat(linearize(ode, -1, 1)[0]).isNaN();
      assertThat(linearize(ode, 3, 1)).containsExactly(new double[] {-2, -1, 1}, within(1e-8));
    }
    assertThat(mock.warnings).singleElement().asString().contains("x is negative", "left out");
  }

  @Test
  void aTimeEventThatNoRunReachesIsNoObstacle() throws Exception {
    Mock mock = new Mock(3, folder);
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.ME, Isolation.NONE))) {
      assertThat(source.bind(binding(Fault.FAR_EVENT.given())).timeConstant())
          .isCloseTo(1, withinPercentage(1));
    }
  }

  @Test
  void aTunableParameterCanBeTheManipulatedInput() throws Exception {
    Mock mock = new Mock(2, folder).withTunableRate();
    try (ModelSource source =
        Fmus.model(mock.file(), mock.options(Kind.ME, Isolation.NONE), "k"::equals)) {
      double[] one = {1};
      Binding binding =
          new Binding(
              List.of("k"),
              1,
              one,
              new double[1],
              new double[] {2},
              List.of("y"),
              Fault.TUNABLE.given().with("u", 3),
              2);
      Ode ode = ((OdeModel) source.bind(binding)).ode();
      for (double k : new double[] {2, 1e-17}) {
        assertThat(linearize(ode, 1, k)).containsExactly(new double[] {2 * k, -k, 2}, within(1e-8));
      }
    }
  }

  /** The rate, and its derivatives by the state and by the input. */
  private static double[] linearize(Ode ode, double state, double input) {
    double[][] results = new double[3][1];
    ode.hold(new double[] {input});
    ode.rates(new double[] {state}, results[0], results[1], results[2]);
    return new double[] {results[0][0], results[1][0], results[2][0]};
  }

  @Test
  void aStateOnWhichNothingDependsIsLeftOut() throws Exception {
    Mock mock = new Mock(2, folder);
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.ME, Isolation.NONE))) {
      double[] zero = {0};
      for (String output : List.of("resource", "y")) {
        Binding binding =
            new Binding(
                List.of("u"),
                1,
                zero,
                zero,
                new double[] {1},
                List.of(output),
                StartValues.NONE.with("k", 0),
                1);
        assertThat(((OdeModel) source.bind(binding)).ode().states())
            .hasSize(output.equals("y") ? 1 : 0);
      }
    }
  }

  @Test
  void equationsSwitchAtTheirStateEvents() throws Exception {
    Mock mock = new Mock(2, folder);
    try (ModelSource source = Fmus.model(mock.file(), mock.options(Kind.AUTO, Isolation.NONE))) {
      Predictor predictor = source.bind(binding(Fault.SATURATED.given())).predictor();
      double[] y = new double[1];
      predictor.steady(new double[] {2}, y, new double[1]);
      assertThat(y[0]).isCloseTo(4, within(1e-6));
      predictor.steady(new double[] {0.2}, y, new double[1]);
      assertThat(y[0]).isCloseTo(0.6, within(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "CS,FORGETFUL,NONE,same finite outputs",
    "CS,HANG_ON_RESTORE,PROCESS,time limit",
    "ME,TICKS,NONE,time events",
    "ME,FORCED,NONE,change with time"
  })
  void saysWhyItCannotServe(Kind kind, Fault fault, Isolation isolation, String reason)
      throws Exception {
    var options =
        new FmuOptions(kind, FmuOptions.Loader.AUTO, isolation, Duration.ofSeconds(1), w -> {});
    try (ModelSource source = Fmus.model(new Mock(2, folder).file(), options)) {
      assertThatThrownBy(() -> source.bind(binding(fault.given())))
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll("cannot serve", reason);
    }
  }

  @Test
  void refusesCoSimulationWithoutRollbackOnOpening() throws Exception {
    Mock mock = new Mock(2, folder).replace("FMUstate=\"true\"", "FMUstate=\"false\"");
    assertThatThrownBy(() -> Fmus.model(mock.file(), mock.options(Kind.CS, Isolation.PROCESS)))
        .hasMessageContaining("cannot save and restore");
  }

  @Test
  void ourOwnFmuPredictsAsItsEquationsDo() {
    Binding binding =
        new Binding(
            List.of("FB", "T", "FA"),
            2,
            new double[] {350, 82, 112.35},
            new double[] {180, 75, 112.35},
            new double[] {360, 100, 112.35},
            List.of("XA", "XP"),
            StartValues.NONE,
            120);
    PlantJar jar = PlantJar.builtin("williams-otto");
    Model exact =
        Equations.parse(jar.equations(), jar.name(), jar.timeUnit()).model().bind(binding);
    try (ModelSource source = Fmus.builtinModel("williams-otto")) {
      Model model = source.bind(binding);
      assertThat(model.timeConstant()).isCloseTo(exact.timeConstant(), withinPercentage(40));
      double[] expected = forecast(exact);
      double[] actual = forecast(model);
      for (int i = 0; i < expected.length; i++) {
        assertThat(actual[i]).isCloseTo(expected[i], within(2e-3 * Math.abs(expected[i]) + 1e-6));
      }
    }
  }

  private static double[] forecast(Model model) {
    double[][] outputs = new double[2][2];
    double[][] byPlan = new double[2][8];
    double[][] plan = {{300, 88, 112.35}, {290, 90, 112.35}};
    assertThat(model.predictor().predict(plan, new int[] {2, 30}, outputs, byPlan)).isTrue();
    return Stream.of(outputs, byPlan)
        .flatMap(Stream::of)
        .flatMapToDouble(DoubleStream::of)
        .toArray();
  }

  private static Binding binding(StartValues values) {
    return new Binding(
        List.of("u"), 1, new double[1], new double[1], new double[] {2}, List.of("y"), values, 2);
  }
}
