package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.models.BadInputException;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FlatteningTest {
  /** Tanks of area 2 and 1 that level out through a pipe: the difference decays at 0.75/s. */
  static final String LIBRARY =
      """
      package Lib
        import SI = Modelica.Units.SI;
        constant Real gain = 0.25;
        type Level = SI.Height(nominal = 2);
        type Mode = enumeration(shut, open "Flowing");
        connector Port Level h; flow SI.VolumeFlowRate q; end Port;
        record Geometry parameter Real size[2] = {1, 1}; end Geometry;
        function area
          input Geometry shape; output Real a = 1;
        algorithm
          for i in 1:size(shape.size, 1) loop a := a*shape.size[i]; end for;
        end area;
        partial model TwoPort Port a, b; equation a.q + b.q = 0; end TwoPort;
        model Pipe
          extends TwoPort;
          parameter Real k = gain;
          parameter Mode mode = Mode.shut;
        equation
          if mode == Mode.open then a.h - b.h = a.q/k; else a.q = 0; end if;
        end Pipe;
        model Tank
          parameter Geometry shape;
          Port port;
          Level h(fixed = true);
          discrete Real peak(start = 0);
        equation
          port.h = h;
          der(area(shape)*h) = port.q;
          when h > 1.5 then peak = pre(peak) + 1; end when;
          assert(h < 10, "overflow at " + String(h));
        end Tank;
        model Pair
          Tank tank[2](shape(size = {{2, 1}, {1, 1}}), h(start = {3, 0}));
          replaceable Pipe pipe(mode = Mode.open, k = 2*gain);
          Real total = {2, 1}*tank.h;
        equation
          connect(tank[1].port, pipe.a);
          connect(pipe.b, tank[end].port);
        end Pair;
      end Lib;
      """;

  @Test
  void connectedComponentsFollowTheClosedForm() {
    double gap = 3 * Math.exp(-0.75 * 2);
    Trial.ofFile(LIBRARY)
        .at(2)
        .has("tank[1].h", 2 + gap / 3, 1e-8)
        .has("pipe.a.q", 0.5 * gap, 1e-8)
        .has("tank[1].port.q", -0.5 * gap, 1e-8)
        .has("tank[2].peak", 1, 0)
        .has("total", 6, 1e-12);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          Real y = sum(x[2:end]), x[:] = {1, 2, 4}; | 6
          Real A[2, 3] = [1, 2, 3; 4, 5, 6], y = A[2, :]*A[1] + size(A, 2); | 35
          Real A[2, 2] = [1, 2; 3, 4], y = (A*A)[2, 1] + (transpose(A)*{1, 0})[2] + (A^2)[1, 1]; | 24
          Real A[:, :] = {10*i + j for j in 1:3, i in 1:2}, y = A[2, 3] + size(A, 1); | 25
          Real y = sum(i*j for i in 1:3, j in 1:i) + product({2, 3}) + max({1, 5}) + min(i for i in 2:3); | 38
          Real y = ({1, 2} .* {3, 4} ./ {1, 2} .+ 1) .^ 2*ones(2); | 41
          Real y = sum(cat(1, zeros(2), fill(2, 3), linspace(0, 1, 5))) + sum(1:0.5:2) + sum(3:-1:1); | 19
          Real y = sum(identity(3) + diagonal({1, 2, 3})) + cross({1, 0, 0}, {0, 1, 0})*{0, 0, 7}; | 16
          Real[2] x[3]; Real y = x[3, 2]; equation for i in 1:3, j in 1:2 loop x[i, j] = i^j; end for; | 9
          parameter Real B[2, 0] = zeros(2, 0), C[:, 2] = fill(0, 0, 2), A[:, size(A, 1)] = [1, 2; 3, 4]; Real u[0], v[0] = C*{1, 1}, y = sum(A[1] + B*u); | 3
          package P type E = enumeration(a, b); end P; import M.P.E.b; Real y = Integer(b); | 2
          function f input Real a; output Real r = 0; algorithm while r < a loop r := r + 1; end while; end f; parameter Real a = 150.5; Real y = f(a); | 151
          Real x[0], y = sum(x) + size(x, 1) + 1; | 1
          Real x[3] = {5, 6, 7}, y = x[integer(time) + 1] + sum(x[{1, 3}]); | 18
          parameter Integer n = 2; Real x[n] = 1:n, y = sum(if i < n then x[i + 1] else 0 for i in 1:n); | 2
          type S = enumeration(a, b, c); Real x[S], y = x[S.c]; equation for s in S loop x[s] = 2*Integer(s); end for; | 6
          type V = Real[2](start = {1, 2}); V x[2]; Real y = sum(x); equation der(x) = zeros(2, 2); | 6
          model A parameter Real p = 1, q = 2*p; end A; model B = A(p = 2); B b(p = 3), c; Real y = b.q + c.q; | 10
          model A Real v = 1; end A; model B extends A(v = 2); end B; extends B(v = 3); Real y = v; | 3
          model A Real v; equation v = 4; end A; model B extends A; end B; extends A; extends B; Real y = v; | 4
          model A parameter Real p; end A; A a[3](each p = 2), b[2](p = {1, 5}); Real y = sum(a.p) + b[2].p; | 11
          model A parameter Real p = 1; end A; parameter Real p = 7; A a(p = p); Real y = a.p; | 7
          package P constant Real c = 2; model A Real v = c; end A; end P; extends P.A; Real c = 9, y = v; | 2
          package P constant Real c = 2; function f output Real r = c; end f; end P; package Q = P(c = 5); Real y = Q.f() + P.f(); | 7
          model A replaceable package P = Z; Real v = P.c; end A; package Z constant Real c = 1; end Z; package W constant Real c = 8; end W; A a(redeclare package P = W); Real y = a.v; | 8
          model A Real v = 1; end A; model B Real v = 2; end B; model C replaceable A a; end C; C c(redeclare B a); Real y = c.a.v; | 2
          model A parameter Real p = 1, q = 1; end A; model B extends A; end B; model C replaceable A a(p = 2) constrainedby A(q = 3); end C; C c, d(redeclare B a); Real y = {1000, 100, 10, 1}*{c.a.p, c.a.q, d.a.p, d.a.q}; | 2313
          model A parameter Real p = 1, q = 1; end A; model B extends A; end B; model C replaceable model T = A(p = 2, q = 2); T t; end C; C c(redeclare model T = B(q = 5)); Real y = 10*c.t.p + c.t.q; | 25
          model A parameter Real p = 1; end A; model B extends A; end B; model C replaceable A a(p = 2); end C; extends C; redeclare B a; Real y = a.p; | 2
          model A outer Real g; Real v = 2*g; end A; inner Real g = 4; A a; Real y = a.v; | 8
          model A Real v = 1/0; end A; parameter Boolean on = false; A a if on; Real y = 1; | 1
          record R Real a = 1, b = 2*a; end R; R r = R(a = 4), s; Real y = r.b + s.b; | 10
          record R Real a = 1, b = 2; end R; model A parameter R r = R(3, 4); end A; A m(r(b = 50)); Real y = m.r.a + m.r.b; | 53
          import Modelica.Constants.{pi, g_n}; import Modelica.Math.*; Real y = cos(pi) + 0*g_n + Vectors.norm({3, 4}); | 4
          import Modelica.SIunits.Conversions.*; Real y = from_degC(20) - to_bar(2e5); | 291.15
          Real y = Modelica.Math.Matrices.solve([0, time; 4, 1], {2, 10})*{10, 1}; | 22
          Real y = Modelica.Math.Vectors.interpolate({0, 0.5, 2}, {0, 1, 7}, time); | 3
          Real flow = 2, when, 'a b' = 1, y = flow + when + 'a b'; equation when = 3; | 6
          function f input Real a, b = 2*a; output Real p, q; algorithm p := a + b; q := a*b; end f; Real z, y; equation (z, y) = f(3); | 18
          function f input Real a, b = 1; output Real r; algorithm r := a - b; end f; Real y = sum(f({5, 6}, b = 2)); | 7
          function f input Integer n; output Real r; algorithm r := if n < 2 then 1 else n*f(n - 1); end f; parameter Integer n = 5; Real y = f(n); | 120
          function f input Real a; output Real r = a; algorithm while abs(r*r - a) > 1e-13 loop r := (r + a/r)/2; end while; end f; Real y = f(9*time); | 3
          function f input Real a, v[:]; output Integer i = 1; algorithm while v[i] < a loop i := i + 1; end while; end f; Real y = f(time, {0, 0.5, 2, 3}); | 3
          function f input Real a; output Real r = 0; algorithm for i in 1:9 loop if i > 4*a then break; end if; r := r + i; end for; if a > 0 then return; end if; r := -1; end f; Real y = f(time) + f(-time); | 9
          record R Real v[2]; end R; function f input Real a; output R r; algorithm r.v[2] := a; r.v[1:1] := {3}; end f; R r = f(5); Real y = r.v*{10, 1}; | 35
          Real x, y; algorithm x := 1; for i in 1:3 loop x := 2*x; end for; y := x; if time > 0.5 then y := y + 1; end if; | 9
          connector C Real p; flow Real m; stream Real h; end C; model S C c(m = -f, h = v); parameter Real f, v; end S; model D C c(p = 1, h = 0); end D; S a(f = 1, v = 10), b(f = 3, v = 30); D d; Real y = inStream(d.c.h); equation connect(a.c, d.c); connect(b.c, d.c); | 25
          connector C Real e; flow Real f; end C; model R C c; equation c.f = 2*c.e; end R; model W C c; R a, b; equation connect(c, a.c); connect(c, b.c); end W; model S C c(e = 3); end S; W w; S s; Real y = s.c.f; equation connect(s.c, w.c); | -12
          """)
  void givesWhatTheSpecificationSays(String body, double expected) {
    Trial.of(body).at(1).has("y", expected, 1e-9);
  }

  @Test
  void standardTypesHaveTheirUnitsAndStarts() {
    Equations wall =
        Samples.parse(
            "import Modelica.SIunits.*; Temperature T; Temp_C c(start = 5); parameter"
                + " Modelica.Units.NonSI.Pressure_bar p = 1; Modelica.Units.SI.Presure q = 1;"
                + " equation der(T) = 0; der(c) = 0;");
    assertThat(wall.variables())
        .extracting(v -> v.unit() + " " + v.start())
        .containsExactly("K 288.15", "degC 5.0", "bar 1.0", " NaN");
    assertThat(wall.warnings())
        .singleElement()
        .asString()
        .contains("no type 'Modelica.Units.SI.Presure'");
  }

  @Test
  void aParameterStaysFreeUnlessItDecidesTheStructure() {
    Equations rod =
        Samples.parse(
            "parameter Integer n = 2; parameter Real k = 1; Real x[n] = fill(k, n), y = if k > 2"
                + " then sum(x) else 0;");
    StartValues set = StartValues.NONE.with("n", 5).with("k", 3);
    new Trial(rod, StartValues.NONE.with("k", 3)).has("y", 6, 0);
    new Trial(rod.restructured(set.numbers()), set).has("y", 15, 0);
    assertThatThrownBy(() -> new Trial(rod, set))
        .hasMessageContaining("'n' decides the model's sizes");
    assertThat(List.of("n", "k")).filteredOn(rod.model()::uncertainByDefault).containsExactly("k");
  }

  @Test
  void readsBaseModelica() {
    Trial.ofFile(
            """
            //! base 0.1.0
            package 'P'
              type 'Kind' = enumeration('A', 'B');
              function 'Lib.twice' input Real 'u'; output Real 'y'; algorithm 'y' := 2*'u'; end 'Lib.twice';
              model 'P'
                parameter 'Kind' 'tank.kind' = 'Kind'.'B';
                parameter String 'name' = "tank";
                Real 'tank.h[1]'(unit = "m");
                parameter equation guess('tank.h[1]') = 4.0;
              initial equation
                'tank.h[1]' = guess('tank.h[1]');
              equation
                der('tank.h[1]') = if 'tank.kind' == 'Kind'.'B' then -'Lib.twice'('tank.h[1]') else 0.0;
              end 'P';
            end 'P';
            """)
        .at(1)
        .has("tank.h[1]", 4 * Math.exp(-2), 1e-8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          model A Real x[2]; equation for i in 1:2 loop x[i] = x[i + 1]; end for; end A; A a[2]; | m.mo:2:56: in 'a[1]', i = 2: the index is 3, but must be a whole number from 1 to 2
          model A Real level; end A; A a(levle = 1); | m.mo:2:32: 'A' has no 'levle' to modify. Did you mean 'level'?
          model A Real v = 1; end A; A a; Real y = a.w; | 'a' has no part 'w'
          model A input Real u; end A; A a; | in 'a': 'a.u' has no equation. Add a.u = ..., or connect it.
          model A final parameter Real p = 1; end A; A a(p = 2); | 'p' is final
          model A Real x = 1; end A; extends A; Real x = 2; | declared twice
          Real x[2] = {1, 2, 3}; | this has 3 elements, but the array that it is for has 2
          Real x[2], y[3] = ones(3); equation x = y; | the sizes do not fit: an array of size [2] and an array of size [3]
          Real n = time, x[n]; | 'n' changes with time, so a size
          function f input Real a; output Real r; algorithm r := b; end f; Real y = f(1); | m.mo:2:56: in the call on line 2: unknown name 'b'
          function f input Real a; output Real r; algorithm r := a; end f; Real y = f(); | needs a value for its input 'a'
          function f input Real a; output Real r; external "C"; end f; Real y = f(1); | external function
          function f input Real a; output Real r; algorithm r = a; end f; | An algorithm assigns with ':='
          connector A Real e; end A; connector B Real p; end B; A a; B b; equation connect(a, b); | do not match
          Modelica.Blocks.Continuous.PID pid; | 'Modelica.Blocks.Continuous.PID' is not supported. Optiloop has the standard library's units
          import Modelica.Fluid.Vessels; Vessels.OpenTank t; | Export this model as an FMU
          Clock c = Clock(1); | Clocks are not supported
          parameter Real k = -1; equation assert(k > 0, "k is " + String(k)); | m.mo:2:33: an assertion fails: k is -1
          Real x[1000, 1000]; | 100000 elements in an array. To raise it, set the environment variable OPTILOOP_MAX_ARRAY_SIZE
          Real y = sum(zeros(99999, 99999)); | OPTILOOP_MAX_ARRAY_SIZE
          model A A a; end A; A a; | OPTILOOP_MAX_INSTANCE_DEPTH
          model A extends B; end A; model B extends A; end B; A a; | OPTILOOP_MAX_INSTANCE_DEPTH
          type A = B; type B = A; A a; | OPTILOOP_MAX_INSTANCE_DEPTH
          function f input Real a; output Real r = f(a); end f; Real y = f(1); | OPTILOOP_MAX_CALL_DEPTH
          function f output Real r[:]; algorithm while true loop r := zeros(99999); end while; end f; Real y = sum(f()); | OPTILOOP_MAX_OPERATIONS
          """)
  void namesTheLineAndTheInstance(String body, String message) {
    assertThatThrownBy(() -> Trial.of(body))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void takesTheClassThatIsNamedOrMeant() {
    String text = "package P model A Real y = 1; end A; model B Real y = 2; end B; end P;";
    new Trial(Equations.of(ModelicaFiles.of(text, "p.mo"), "P.B", 1), StartValues.NONE)
        .has("y", 2, 0);
    assertThat(Equations.of(ModelicaFiles.of(text, "p.mo"), "A", 1).name()).isEqualTo("A");
    assertThat(Equations.parse(text, "dir/B.mo", 1).name()).isEqualTo("B");
    assertThatThrownBy(() -> Equations.parse(text, "p.mo", 1))
        .hasMessageContainingAll("several models", "'class'", "P.A, P.B");
    assertThatThrownBy(() -> Equations.of(ModelicaFiles.of(text, "p.mo"), "P.C", 1))
        .hasMessageContaining("there is no model 'P.C'");
  }

  @Test
  void readsAFolderAndStoresItAsOneText(@TempDir Path folder) throws IOException {
    Path library = Files.createDirectories(folder.resolve("Lib 1.0/Parts")).getParent();
    Files.writeString(library.resolve("package.mo"), "package Lib constant Real k = 3; end Lib;");
    Files.writeString(library.resolve("Parts/package.mo"), "within Lib; package Parts end Parts;");
    Files.writeString(
        library.resolve("Parts/Gain.mo"), "within Lib.Parts;\nmodel Gain Real y = 2*k; end Gain;");
    Path top =
        Files.writeString(
            library.resolve("Top.mo"), "within Lib; model Top Parts.Gain g; end Top;");
    for (Path path : List.of(library, top)) {
      String stored = Equations.read(path, 1).text();
      Trial.ofFile(stored).has("g.y", 6, 0);
      assertThatThrownBy(() -> Trial.ofFile(stored.replace("2*k", "2*j")))
          .hasMessageContaining("m.mo/Lib/Parts/Gain.mo:2:23: in 'g'");
    }
    Path alone = Files.writeString(folder.resolve("plant.mo"), "model P Real Tank = 1; end P;");
    Files.writeString(folder.resolve("Tank.mo"), "model Tank end Tank;");
    assertThat(ModelicaFiles.joined(alone)).isEmpty();
  }
}
