package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LanguageTest {
  private static double valueOf(
      Equations equations, String name, StartValues values, double seconds) {
    Plant plant = equations.plant().start(values);
    plant.step(0, seconds);
    double[] value = new double[1];
    plant.get(
        new int[] {equations.variables().stream().map(Variable::name).toList().indexOf(name)},
        value);
    return value[0];
  }

  static final String FULL =
      """
      within Some.Library;
      /* A tank. */
      model Tank "A " + "tank"
        parameter Real area(final unit = "m2", displayUnit = "cm2") = 2*half "Cross-section";
        parameter Real half = 1.5 annotation(Dialog(group = "Size (", enable = {true}));
        final parameter Integer outlets = 2;
        parameter Boolean open = true;
        Modelica.Blocks.Interfaces.RealInput 'feed rate'(start = 3, min = 0, max = 2*area);
        output Modelica.Units.SI.Length h(fixed = true, nominal = 4) "Level";
      protected
        Real outflow, twice = 2*h; // A remark.
      initial equation
        h = half - 0.5;
      equation
        area*der(h) + outflow = 'feed rate' "Volume balance";
        if not open or h < 0 then
          outflow = 0;
        elseif h >= 100 and open then
          outflow = Modelica.Math.exp(Modelica.Constants.pi);
        else
          outflow = smooth(0, noEvent(outlets*h/2));
        end if;
        annotation(experiment(StopTime = 1));
      end Tank;
      """;

  @Test
  void readsWhatAModelicaUserWrites() {
    Equations tank = Equations.parse(FULL, "tank.mo", 1);
    assertThat(tank.name()).isEqualTo("Tank");
    assertThat(tank.variables())
        .extracting(v -> v.name() + " " + v.role())
        .containsExactly(
            "area PARAMETER",
            "half PARAMETER",
            "outlets LOCAL",
            "open PARAMETER",
            "feed rate INPUT",
            "h STATE",
            "outflow LOCAL",
            "twice LOCAL");
    Variable area = tank.variables().get(0);
    assertThat(List.of(area.unit(), area.description(), area.start()))
        .isEqualTo(List.of("m2", "Cross-section", 3.0));
    assertThat(tank.variables().get(4).max()).isEqualTo(6);
    assertThat(valueOf(tank, "h", StartValues.NONE, 3)).isCloseTo(3 - 2 / Math.E, within(1e-8));
  }

  @Test
  void aParameterThatIsSetChangesThoseDefinedByIt() {
    Equations tank = Equations.parse(FULL, "tank.mo", 1);
    StartValues values = StartValues.NONE.with("half", 3).with("open", 0);
    assertThat(valueOf(tank, "h", values, 4)).isCloseTo(2.5 + 4 * 3 / 6.0, within(1e-9));
    assertThat(valueOf(tank, "twice", values.with("h", 7), 0)).isEqualTo(14);
    assertThatThrownBy(() -> tank.plant().start(values.with("outlets", 1)))
        .hasMessageContaining("cannot be set");
    assertThatThrownBy(() -> tank.plant().start(values.with("aera", 1)))
        .hasMessageContaining("'area'?");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "der(x) = 3; y = 0;",
        "3 = der(x); y = 0;",
        "2*der(x) = 6; 0 = y;",
        "der(x)/2 - 1 = 0.5; y = 0;",
        "0 = 6 - (1 + 1)*(der(x) + y); y = 0;",
        "der(x) = 6 - der(x); y = 0;",
        "-der(x)*4 = -12; y = der(x);",
        "y = 2*der(x); y = 6;"
      })
  void solvesForADerivativeInWhichTheEquationIsLinear(String equations) {
    assertThat(valueOf(Samples.parse("Real x, y; equation " + equations), "x", StartValues.NONE, 2))
        .isCloseTo(6, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Real level; equation der(level) = -levle;   | m.mo:2:36: unknown name 'levle'. Did you mean 'level'?
          Real x, y; equation x = 1;                  | m.mo:2:9: 'y' has no equation
          Real x = 1; equation x = 2;                 | 'x' has two equations, here and on line 2
          Real x; equation der(x) = 1; x = 2;         | 'x' has two equations
          parameter Real a = b, b = a;                | defined in a circle
          input Real u; equation u = 1;               | 'u' is an input
          input Real u; Real y = der(u);              | der(u) cannot be used
          Real x = 1; parameter Real p = x;           | 'x' changes with time
          Real x[3];                                  | m.mo:2:6: 'x[1]' has no equation
          extends Base;                               | m.mo:2:9: unknown class 'Base'
          Pump p;                                     | m.mo:2:1: unknown class 'Pump'
          Real x = ln(2);                             | Did you mean 'log'?
          Real x = exp(1, 2);                         | takes one argument, but has 2
          Real x = 2**3;                              | Write a power with '^'
          Real x = 2^3^4;                             | ambiguous
          Real x(strat = 1) = 1;                      | Did you mean 'start'?
          Real x = 1                                  | m.mo:2:10: expected ';'
          Real x = 1, x = 2;                          | declared twice
          Real x; der(x) = 1;                         | the word 'equation'
          Real x, y; equation if time > 1 then x = 1; end if; y = 1;          | the branches of this 'if' differ
          parameter Real k;                           | 'k' has no value
          parameter Real z = 0, k = 1/z;              | the equation for 'k' gives Infinity with z = 0.
          """)
  void namesTheSlip(String body, String message) {
    assertThatThrownBy(() -> Samples.parse(body).plant().start(StartValues.NONE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aControllersModelNeedsNoTimeAndAValueForEachInput() {
    assertThatThrownBy(() -> Samples.model("Real y = time;", "y"))
        .hasMessageContaining("cannot use 'time'");
    assertThatThrownBy(() -> Samples.model("input Real d;", "d"))
        .hasMessageContaining("the input 'd' has no value");
    assertThatThrownBy(() -> Samples.model("Real x; equation der(x) = log(x - u);", "x"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("'der(x)' gives NaN with x = 0, u = 1.");
  }

  @Test
  void longSumsAndChainsNeedNoStackAndDeepNestingIsRefused() {
    StringBuilder text = new StringBuilder("Real x, y0 = x;");
    for (int i = 1; i <= 3000; i++) {
      text.append("Real y" + i + " = y" + (i - 1) + " + 1;\n");
    }
    text.append("Real sum = 0");
    for (int i = 1; i <= 20_000; i++) {
      text.append(" + " + i + "*x");
    }
    Equations equations = Samples.parse(text + "; equation der(x) = y3000 - x - 2999;");
    assertThat(valueOf(equations, "sum", StartValues.NONE, 2))
        .isCloseTo(20_000 * 20_001.0, withinPercentage(1e-7));
    assertThatThrownBy(() -> Samples.parse("Real x = " + "(".repeat(100_000)))
        .hasMessageContaining("200 levels of nesting");
    assertThatThrownBy(() -> Samples.parse("equation " + "if true then ".repeat(100_000)))
        .hasMessageContaining("200 levels of nesting");
  }

  @Test
  void theManualsTankFillsToItsSteadyLevel() throws IOException {
    String text = Files.readString(Path.of("../docs/equations.md")).split("```(modelica)?", -1)[1];
    assertThat(valueOf(Equations.parse(text, "tank.mo", 60), "level", StartValues.NONE, 1e5))
        .isCloseTo(4, within(1e-7));
  }

  @Test
  void readsAFileInAnArchive(@TempDir Path folder) throws IOException {
    try (var zip = FileSystems.newFileSystem(folder.resolve("a.zip"), Map.of("create", "true"))) {
      Path file = zip.getPath("tank.mo");
      Files.writeString(file, FULL.replace("\n", "\r\n"), StandardCharsets.UTF_16);
      assertThat(Equations.read(file, 1).variables())
          .isEqualTo(Equations.parse(FULL, "", 1).variables());
    }
  }
}
