package io.optiloop.models.internal.units;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Mutations;
import io.optiloop.models.internal.io.Place;
import java.util.ArrayList;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnitsTest {
  private final List<String> notes = new ArrayList<>();

  private Conversion between(boolean enabled, String from, String to) {
    return new UnitConverter(enabled, "opt out.", notes::add)
        .between(
            "x",
            new UnitConverter.End(from, "here"),
            new UnitConverter.End(to, "there"),
            Place.of("e.yaml"));
  }

  /** The expected values follow from the units' definitions. */
  @ParameterizedTest
  @CsvSource({
    "K, degC, 288.15, 15",
    "°C, K, 15, 288.15",
    "deg F, °C, 212, 100",
    "degRk, K, 900, 500",
    "C, K, 20, 293.15",
    "DEGC, degF, 100, 212",
    "bar, Pa, 2, 200000",
    "barg, kPa, 1, 201.325",
    "bar(g), bara, 1, 2.01325",
    "psig, psi, 10, 24.695948775513449",
    "mbar, hPa/1, 3, 3",
    "t/h, kg/s, 36, 10",
    "T/H, kg/h, 2, 2000",
    "lb/hr, kg/h, 1, 0.45359237",
    "l/min, m3/s, 60, 0.001",
    "m³/h, L/s, 3.6, 1",
    "M3/H, l/h, 1, 1000",
    "gpm, l/min, 1, 3.785411784",
    "mol/l, mol.m-3, 1, 1000",
    "kJ/(mol.K), J/(kmol*degC), 1, 1e6",
    "W m-2 K-1, kW/(m^2.K), 1000, 1",
    "kWh, MJ, 1, 3.6",
    "kWh2, MJ2, 1, 12.96",
    "€/MWh, Eur/kWh, 80, 0.08",
    "Nm3/h, Nm3/min, 60, 1",
    "kNm, J, 1, 1000",
    "%, 1, 50, 0.5",
    "ppm, kg/kg, 1e6, 1",
    "rpm, rad/s, 60, 6.283185307179586",
    "µS/cm, S/m, 1e4, 1",
    "cP, Pa.s, 1000, 1",
    "1/min, 1/h, 1, 60"
  })
  void convertsThereAndBack(String from, String to, double value, double expected) {
    Conversion conversion = between(true, from, to);
    assertThat(conversion.apply(value)).isCloseTo(expected, withinPercentage(1e-11));
    assertThat(conversion.inverse().apply(expected)).isCloseTo(value, withinPercentage(1e-11));
    assertThat(notes).hasSize(value == expected ? 0 : 1);
  }

  @Test
  void theNoteSaysWhatIsDoneAndHowToStopIt() {
    between(true, "degC", "degF");
    assertThat(notes)
        .containsExactly(
            "e.yaml: 'x' is in degC here and in degF there. It is converted: times 1.8, plus 32. If"
                + " you have allowed for that yourself, opt out.");
  }

  @ParameterizedTest
  @CsvSource({"K, bar", "kg/s, l/min", "kW, kWh", "EUR/MWh, USD/MWh", "Nm3/h, m3/h", "1, m"})
  void differentDimensionsAreAnErrorUnlessConversionIsOff(String from, String to) {
    assertThatThrownBy(() -> between(true, from, to))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("e.yaml", from, to, "different things", "opt out");
    assertThat(between(false, from, to)).isEqualTo(Conversion.NONE);
    assertThat(notes).singleElement().asString().contains("Nothing is converted");
  }

  @ParameterizedTest
  @CsvSource({
    "mt/h, kg/h",
    "kph, m/s",
    "pH, 1",
    "J/kg.K, J/(g.K)",
    "cm0.5/s, m/s",
    "rpm, 1/min",
    "m99, m"
  })
  void aDoubtfulUnitIsNamedAndLeftAlone(String from, String to) {
    assertThat(between(true, from, to)).isEqualTo(Conversion.NONE);
    assertThat(notes).singleElement().asString().contains(from, "Nothing is converted");
  }

  @ParameterizedTest
  @CsvSource({"°C, degC", "L/min, l/min", "m^3/h, m³/h", "'', K", "widgets, widgets", "-, 1"})
  void oneUnitInTwoSpellingsNeedsNoWord(String from, String to) {
    assertThat(between(true, from, to)).isEqualTo(Conversion.NONE);
    assertThat(notes).isEmpty();
  }

  @Property(tries = 300, seed = "15")
  void aDamagedUnitIsConvertedLeftOrRefusedByName(@ForAll long seed) {
    try {
      Conversion conversion = between(true, Mutations.of("kJ/(m2.h.degC)", seed), "W/(m2.K)");
      assertThat(conversion.factor()).isFinite().isPositive();
    } catch (BadInputException e) {
      assertThat(e).hasMessageContaining("different things");
    }
  }
}
