package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.ode.Ode;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StructureTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Real x = 2*time, y; equation x*y = 1; | 0.5
          Real y; equation 2*exp(y/3) + 1 = 3 + 2*time; | 2.0794415416798357
          Real y; equation time/(1 + sqrt(y)) = 0.25; | 9
          Real y; equation y^3 + y = 10*time; | 2
          Real y(start = -1); equation y^2 = 3 + time; | -2
          Real y; equation y*abs(y) = 9*time; | 3
          Real y(start = 1e-7, min = 0); equation y - 1e-14/y = -1e-3*time; | 9.9999999e-12
          Real a, y; equation a + y = 3*time; a - y = 1; | 1
          Real a, y; equation a*a + y*y = 25; a = y + time; | 3
          Real y; equation if time < 0.5 then y = 1; else 2*y = 8; end if; | 4
          Real y(start = 1); equation der(y)^3 = -y^3; | 0.36787944117144233
          Real a(start = 1), y; equation der(a) + der(y) = 0; der(a) - der(y) = -2*a; | 0.6321205588285577
          Real m(start = 1), y(start = 4); equation der(m) = 1; der(m*y) = 0; | 2
          Real v, y(start = 2); equation v = 3*y; der(v) = -3*y; | 0.7357588823428847
          Real v(start = 4), y; equation v = y^2; der(v) + der(y) = -4*time*2; | 1
          Real a(start = 1), y, q; equation a = y; der(a) = -q; 3*der(y) = q - 4*y; | 0.36787944117144233
          Real y(start = 1); equation der(sqrt(y)) = 1; | 4
          Real x = sin(time), y = der(x); | 0.5403023058681398
          Real y(start = 1); equation der(der(y)) = -y; | 0.5403023058681398
          Real v, y(start = 3, fixed = true); equation der(v) = 2; y = v/2; | 4
          Real y(start = 1); initial equation der(y) = 0; equation der(y) = 8 - y^3; | 2
          parameter Real k(fixed = false), j = 2*k; Real y(start = 3, fixed = true); initial equation der(y) = 0; equation der(y) = j - y; | 3
          Real x[2], y = x[2]; initial algorithm x[1] := 2; x[2] := 3*x[1]; equation der(x) = {0, 1}; | 7
          parameter Boolean steady = true; Real y; equation 0 = if steady then 5 - y else der(y) + y; | 5
          input Real u = 2*time; Real y = u; | 2
          """)
  void solvesEquationsInAnyForm(String body, double expected) {
    Trial.of(body).at(1).has("y", expected, 2e-8 * Math.abs(expected));
  }

  @Test
  void aValueThatIsSetReplacesTheConditionOnItsVariable() {
    Equations pair =
        Samples.parse(
            "Real a, b, v, h(start = 3, fixed = true); initial equation der(a) = 0; der(b) = 0;"
                + " equation der(a) = b - 2*a; der(b) = 4 + a - b; der(v) = 0; v = 2*h;");
    new Trial(pair, StartValues.NONE).has("a", 4, 1e-12).has("v", 6, 0);
    new Trial(pair, StartValues.NONE.with("a", 1).with("h", 5)).has("b", 5, 1e-12).has("v", 10, 0);
    new Trial(pair, StartValues.NONE.with("v", 1)).has("h", 0.5, 0);
  }

  @Test
  void warnsOfAStartThatHasNoEffect() {
    assertThat(Samples.parse("Real v, h(start = 3); equation der(v) = 1; h = v/2;").warnings())
        .singleElement()
        .asString()
        .contains("m.mo:2:9: the start of 'h' is only a guess, so 'v' starts at 0");
    assertThat(
            Samples.parse(
                    "Real v(start = 2, fixed = true), h(start = 3, fixed = true); equation der(v) ="
                        + " 1; h = v/2;")
                .warnings())
        .singleElement()
        .asString()
        .contains("other conditions make it 1");
  }

  @Test
  void anOpenPortOfTheOutermostModelYieldsToItsEquations() {
    String port = "connector C Real e; flow Real f; end C; C c; equation c.e = 2 + c.f;";
    Trial.of(port).has("c.e", 2, 0);
    Trial.of(port + "c.f = 1;").has("c.e", 3, 0);
    assertThat(Samples.parse(port + "c.f = 1;").warnings())
        .singleElement()
        .asString()
        .contains("'c.f'");
  }

  @Test
  void aLoopStaysOnItsBranchThroughALongStep() {
    // The root that begins at 0 is the time; a guess of 0 would find one near 0.
    Trial.of(
            "Real y; equation sin(y - x) = 0; der(x) = 1 + 0.5*cos(3*y); public Real x, gap = y -"
                + " x;")
        .at(20)
        .has("gap", 0, 1e-9);
  }

  @Test
  void aLongLoopIsSolvedAccurately() {
    // Each x is 0.1 of the one before; solving the chain from one end would amplify by 100 a link.
    Trial.of(
            "Real x[60]; equation x[1] = 1; for i in 2:59 loop x[i - 1] - 10.1*x[i] + x[i + 1] = 0;"
                + " end for; x[60] = 0.1*x[59];")
        .has("x[2]", 0.1, 1e-14)
        .has("x[9]", 1e-8, 1e-18);
  }

  @Property(tries = 20, seed = "5")
  void linearSystemsAgreeWithHipparchus(@ForAll long seed) {
    Random random = new Random(seed);
    int n = 2 + random.nextInt(24);
    double[][] matrix = new double[n][n];
    double[] right = random.doubles(n).toArray();
    StringBuilder text = new StringBuilder("Real x[" + n + "]; equation\n");
    for (int i = 0; i < n; i++) {
      int strong = (i + 1) % n;
      for (int j : new int[] {strong, random.nextInt(n), random.nextInt(n)}) {
        double entry = j == strong ? 3 + random.nextDouble() : random.nextDouble() - 0.5;
        matrix[i][j] += entry;
        text.append(" + " + entry + "*x[" + (j + 1) + "]");
      }
      text.append(" = " + right[i] + ";\n");
    }
    double[] expected =
        new LUDecomposition(MatrixUtils.createRealMatrix(matrix))
            .getSolver()
            .solve(new ArrayRealVector(right))
            .toArray();
    Trial trial = Trial.of(text.toString());
    IntStream.range(0, n).forEach(i -> trial.has("x[" + (i + 1) + "]", expected[i], 1e-10));
  }

  @Test
  void derivativesGoThroughALoopExactly() {
    Ode ode =
        Samples.model(
                "Real x(start = 1), a(start = 1), b; equation a^3 + b = 5*x*u; b = exp(a - 2)*a;"
                    + " der(x) = 2 - a;",
                "b")
            .ode();
    double[] value = new double[1];
    double[] byState = new double[1];
    double[] byInput = new double[1];
    ode.hold(new double[] {0.5});
    // Here a = b = 2, and the loop's slope by a is 12 + 3.
    ode.rates(new double[] {4}, value, byState, byInput);
    assertThat(new double[] {value[0], byState[0], byInput[0]})
        .containsExactly(new double[] {0, -2.5 / 15, -20.0 / 15}, within(1e-14));
    ode.copy().outputs(new double[] {4}, value, byState, byInput);
    assertThat(new double[] {value[0], byState[0], byInput[0]})
        .containsExactly(new double[] {2, 0.5, 4}, within(1e-14));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Real x, y, u, v, f; equation~der(x) = u;~der(y) = v;~der(u) = -f*x;~der(v) = -f*y - 9.81;~x^2 + y^2 = 1; | higher index: the equations on line 7, line 3, line 4 would have to be differentiated twice
          input Real u; Real x, q; equation der(x) = q;~x = 2*u; | m.mo:3:1: this equation ties a state to the input 'u'
          Real a, b; equation a + b = 1;~a - b = 0;~a*b = 2; | m.mo:4:1: there is one equation too many: this one and those on line
          Real x; initial equation x = 1;~x = 2; equation der(x) = 0; | m.mo:3:1: 'x' has two initial equations
          Real x; initial equation~der(x) = 0; equation der(x) = 1 + x^2; | no value of 'x' was found
          Real x = time, y = pre(x); | pre() of the continuous variable 'x'
          Real x = time; equation when x > 1 then reinit(x, 0); end when; | 'x' is not a state
          Real a, b; equation b = a + time; when b > 1 then a = 2; end when; | Use pre() in the condition
          """)
  void refusesWithTheEquationsNamed(String body, String message) {
    assertThatThrownBy(() -> Trial.of(body.replace('~', '\n')))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aLoopWithoutASolutionIsNamed() {
    assertThatThrownBy(
            () ->
                Trial.of("Real y(start = 1), x; equation\ny^2 = 1 - x;\nder(x) = 1 + 0.001*y;")
                    .at(2))
        .isInstanceOf(SimulationException.class)
        .hasMessageContainingAll(
            "failed at 0.999", "m.mo:3:1: no value of 'y' was found that solves this equation");
  }
}
