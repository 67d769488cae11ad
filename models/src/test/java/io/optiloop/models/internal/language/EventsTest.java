package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventsTest {
  @Test
  void aBallBouncesAtTheRightTimes() {
    // It lands at 1, 2 and 2.5 s, and leaves the third time at 1.25 m/s.
    Trial.of(
            "Real h(start = 5), v; Integer n; equation der(h) = v; der(v) = -10; when h < 0 then"
                + " reinit(v, -0.5*pre(v)); n = pre(n) + 1; end when;")
        .at(2.6)
        .has("n", 3, 0)
        .has("h", 1.25 * 0.1 - 5 * 0.01, 1e-9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          equation when T < 1 then on = true; elsewhen T > 2 then on = false; end when;
          equation on = T < 1 or (pre(on) and T < 2);
          algorithm when T < 1 then on := true; end when; when T > 2 then on := false; end when;
          """)
  void aThermostatKeepsItsPeriod(String control) {
    // Cooling from 2 to 1 and heating back each take log(2).
    Trial.of(
            "Real T(start = 2); Boolean on; equation der(T) = (if on then 3 else 0) - T; "
                + control)
        .at(20 * Math.log(2) + 0.5)
        .has("T", 2 * Math.exp(-0.5), 1e-7)
        .has("on", 0, 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Integer y; equation when sin(time) > 0.999 then y = pre(y) + 1; end when; | 100 | 16
          Real x, v(start = 10); Integer y; equation der(x) = v; der(v) = -10; when x > 4.99 then y = pre(y) + 1; end when; | 50 | 1
          Integer y; equation when sample(0, 0.1) then y = pre(y) + 1; end when; | 0.3 | 4
          Integer y; equation when sample(-0.25, 1) then y = pre(y) + 1; end when; | 2 | 2
          Real x(start = 1), y; equation der(x) = -y; when sample(0, 0.5) then y = x; end when; | 2 | 0.0625
          Real y; equation when {time > 1, time > 2} then y = pre(y) + time; end when; | 3 | 3
          Real y; equation when time >= 2 then y = 7; end when; | 2 | 7
          Real y(start = 1); equation when time > -1 then y = 2; end when; | 1 | 1
          Real y; equation when initial() then y = 4; end when; | 1 | 4
          Real y; equation der(y) = 1; when initial() then reinit(y, 4); end when; | 1 | 5
          Boolean a, b; Real y; equation a = time > 1; when edge(a) then b = true; end when; when b then y = time; end when; | 3 | 1
          Integer k = integer(time), y; equation when change(k) then y = pre(y) + k; end when; | 4.5 | 10
          Real y = delay(sin(time), 2); | 30 | 0.27090578830786904
          parameter Real late = 0; Real y = delay(time, late); | 1 | 1
          parameter Boolean held = false; Real y; equation if held then when sample(0, 5) then y = time; end when; else y = time; end if; | 1 | 1
          Real y = delay(3 + time, 2); | 1 | 3
          Real y = delay(time^2, 1 + 0.5*sin(time), 2); | 10 | 85.97017974027767
          Real y(start = 1); equation der(y) = -delay(y, 1); | 3 | -0.16666666666666666
          Real y; equation der(y) = delay(if time > 1 and time < 1.001 then 1000 else 0, 5); | 20 | 1
          Real y = 1 + 0.5*delay(y*floor(min(time, 1)), 1); | 3.5 | 1.75
          """)
  void followsTheClosedForm(String body, double end, double expected) {
    Trial.of(body).at(end).has("y", expected, body.contains("1000") ? 1e-4 : 1e-7);
  }

  @Test
  void anInputCanTriggerAnEvent() {
    Trial trial =
        Trial.of("input Real u; Integer n; equation when u > 1 then n = pre(n) + 1; end when;");
    trial.set("u", 2).has("n", 1, 0).at(1).set("u", 0).at(2).set("u", 3).has("n", 2, 0);
  }

  @Test
  void aDelayedLagSettlesAndThenAnswersLate() {
    Trial trial =
        Trial.of("input Real u; Real x; equation der(x) = delay(u, 2.5) - x;").set("u", 2);
    assertThat(trial.plant.settle()).isTrue();
    trial
        .at(1)
        .has("x", 2, 1e-8)
        .set("u", 3)
        .at(2)
        .at(3.5)
        .has("x", 2, 1e-8)
        .at(5)
        .has("x", 3 - Math.exp(-1.5), 1e-8);
  }

  @Test
  void doesNotSettleAcrossAnEvent() {
    Trial trial =
        Trial.of("Real x, u(start = 5); equation der(x) = u - x; when x > 2 then u = 1; end when;");
    assertThat(trial.plant.settle()).isFalse();
    assertThat(trial.has("x", 0, 0).at(1).plant.settle()).isTrue();
    trial.has("x", 1, 1e-9);
  }

  @Test
  void aRestoredInstanceRepeatsTheNumbersExactly() {
    Equations equations =
        Samples.parse(
            "Real x(start = 1), u, w; equation der(x) = u - w; w^3 + w = delay(x, 0.7); when"
                + " sample(0, 0.4) then u = pre(u) + 0.1*(2 - x); end when;");
    Trial first = new Trial(equations, StartValues.NONE).at(1).at(5);
    Trial second = new Trial(equations, StartValues.NONE).at(5);
    second.plant.restore(first.plant.save().orElseThrow());
    assertThat(second.at(9).get("w")).isEqualTo(first.at(9).get("w"));
    assertThatThrownBy(() -> second.plant.restore(new double[9 + 40]))
        .isInstanceOf(SimulationException.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          model T Real h; equation der(h) = 2; assert(h < 3, "full"); end T; T t; | failed at 1.5 s: m.mo:2:38: in 't': an assertion fails: full
          equation when time > 1 then terminate("done"); end when; | failed at 1 s
          Boolean b; equation b = time > 1 and not pre(b); | 'b' keeps changing at one instant
          function f input Real a; output Real r = a; algorithm while r < 500 loop r := r + 1; end while; end f; Real y = f(time); | OPTILOOP_MAX_ITERATIONS
          """)
  void aFailureNamesItsCause(String body, String message) {
    assertThatThrownBy(() -> Trial.of(body).at(2))
        .isInstanceOf(SimulationException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aControllersModelSaysWhatCannotBeDifferentiated() {
    assertThatThrownBy(() -> Samples.model("Real y = delay(u, 1);", "y"))
        .hasMessageContainingAll("m.mo:2:24", "cannot use 'delay'", "differentiated", "lags");
    assertThatThrownBy(
            () -> Samples.model("Real y; equation when u > 1 then y = 1; end when;", "y"))
        .hasMessageContaining("cannot use 'when'");
  }
}
