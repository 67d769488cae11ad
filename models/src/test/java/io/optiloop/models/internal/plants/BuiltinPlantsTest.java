package io.optiloop.models.internal.plants;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class BuiltinPlantsTest {
  static int[] indexes(PlantSource source, String... names) {
    List<String> all = source.variables().stream().map(Variable::name).toList();
    return Arrays.stream(names).mapToInt(all::indexOf).toArray();
  }

  static double[] read(PlantSource source, Plant plant, String... names) {
    double[] values = new double[names.length];
    plant.get(indexes(source, names), values);
    return values;
  }

  @Test
  void williamsOttoHasTheReferenceStatesAfterTenMinutesAndAtItsOptimum() {
    PlantSource source = BuiltinPlants.open("williams-otto");
    Plant plant = source.start(StartValues.NONE.with("FB", 293.55).with("T", 89.98));
    plant.step(0, 600);
    assertThat(read(source, plant, "XA", "XB", "XC", "XE", "XG", "XP"))
        .containsExactly(
            new double[] {0.8600, 3.9931, 0.0750, 1.4443, 0.3320, 1.1124}, within(6e-5));

    plant.set(indexes(source, "FB", "T"), new double[] {293.587, 89.990});
    assertThat(plant.settle()).isTrue();
    assertThat(read(source, plant, "XA", "XE", "XG", "XP"))
        .containsExactly(new double[] {0.8812, 1.4508, 0.3590, 1.0918}, within(6e-5));
  }

  @Test
  void theCoupledVanDeVussePartsStartAtRestAndReachTheReferenceOptimum() {
    PlantSource rigSource = BuiltinPlants.open("van-de-vusse-rig");
    PlantSource chemistrySource = BuiltinPlants.open("van-de-vusse-chemistry");
    Plant rig = rigSource.start(StartValues.NONE);
    Plant chemistry = chemistrySource.start(StartValues.NONE);
    Runnable settle =
        () -> {
          for (int k = 0; k < 60; k++) {
            chemistry.set(indexes(chemistrySource, "T"), read(rigSource, rig, "T"));
            assertThat(chemistry.settle()).isTrue();
            rig.set(indexes(rigSource, "P"), read(chemistrySource, chemistry, "P"));
            assertThat(rig.settle()).isTrue();
          }
        };
    double[] start = read(chemistrySource, chemistry, "CA", "CB", "CC", "CD");
    assertThat(start).containsExactly(new double[] {0.0288, 2.1947, 2.5342, 0.1212}, within(6e-5));
    settle.run();
    assertThat(read(chemistrySource, chemistry, "CA", "CB", "CC", "CD"))
        .containsExactly(start, within(1e-5));
    assertThat(read(rigSource, rig, "T", "Tc"))
        .containsExactly(new double[] {35.121, 23.896}, within(6e-4));

    rig.set(indexes(rigSource, "q", "Fc"), new double[] {1.2, 6});
    chemistry.set(indexes(chemistrySource, "q"), new double[] {1.2});
    settle.run();
    double profit = 1.2 * (18 * read(chemistrySource, chemistry, "CB")[0] - 1) - 18;
    assertThat(profit).isCloseTo(32.197, within(6e-4));
  }

  @Test
  void givesEquationsAndSuggestsAName() {
    assertThat(BuiltinPlants.equations("williams-otto").orElseThrow().timeUnitSeconds())
        .isEqualTo(60);
    assertThatThrownBy(() -> BuiltinPlants.open("william-otto"))
        .hasMessageContaining("'williams-otto'?");
  }
}
