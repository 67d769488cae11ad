package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;

import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.SimulationException;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.Mutations;
import io.optiloop.models.internal.io.Place;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Any other exception than those caught here fails the property. */
class DamagedTextTest {
  @Property(tries = 3000, seed = "2")
  void equationsRunOrSayWhereTheyAreWrong(@ForAll long seed, @ForAll boolean reactor) {
    String text = Mutations.of(reactor ? Samples.WILLIAMS_OTTO : LanguageTest.FULL, seed);
    try {
      Equations equations = Equations.parse(text, "m.mo", 60);
      Plant plant = equations.plant().start(StartValues.NONE);
      plant.step(0, 60);
      plant.settle();
      assertThat(DoubleStream.of(plant.save().orElseThrow())).allMatch(Double::isFinite);
    } catch (BadInputException e) {
      assertThat(e.getMessage()).containsPattern("^m\\.mo:\\d+:\\d+: ");
    } catch (SimulationException e) {
      assertThat(e.getMessage()).contains("failed at");
    }
  }

  @Property(tries = 500, seed = "6")
  void aLibraryRunsOrSaysWhereItIsWrong(@ForAll long seed) {
    try {
      Plant plant = Trial.ofFile(Mutations.of(FlatteningTest.LIBRARY, seed)).at(1).plant;
      assertThat(DoubleStream.of(plant.save().orElseThrow())).allMatch(Double::isFinite);
    } catch (BadInputException e) {
      assertThat(e.getMessage()).containsPattern("^m\\.mo:(\\d+:\\d+: | there are several models)");
    } catch (SimulationException e) {
      assertThat(e.getMessage()).contains("failed at");
    }
  }

  @Property(tries = 3000, seed = "3")
  void constraintsCompileOrSayWhereTheyAreWrong(@ForAll long seed) {
    String text =
        Mutations.of(
            "0.5 <= (a.b[1] + 'c d')*f(x)^2 - max(x, 1e-3) <= (if x > 1 then 2 else 3)", seed);
    try {
      List<Formula> excesses =
          Formula.relations(text, new Place("e.yaml", 3, 5)).stream()
              .map(Relation::excess)
              .toList();
      Formulas.compile(
              excesses,
              List.of("a.b[1]", "c d", "x"),
              Map.of("f", new Table(new double[] {0, 1}, new double[] {0, 1})))
          .evaluate(
              new double[] {1, 2, 3}, new double[excesses.size()], new double[3 * excesses.size()]);
      assertThat(excesses).isNotEmpty();
    } catch (BadInputException e) {
      assertThat(e.getMessage()).containsPattern("^e\\.yaml:\\d+:\\d+: ");
    }
  }
}
