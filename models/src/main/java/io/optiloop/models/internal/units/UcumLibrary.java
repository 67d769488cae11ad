package io.optiloop.models.internal.units;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Optional;
import javax.measure.IncommensurableException;
import javax.measure.MeasurementException;
import javax.measure.Unit;
import systems.uom.ucum.format.UCUMFormat;
import systems.uom.ucum.internal.format.TokenMgrError;

/** All use of the units library, which is slow to load and so is left alone until it is needed. */
final class UcumLibrary {
  private static final UCUMFormat FORMAT =
      UCUMFormat.getInstance(UCUMFormat.Variant.CASE_SENSITIVE);

  private UcumLibrary() {}

  static boolean parses(UcumUnit unit) {
    return parse(unit).isPresent();
  }

  /** Empty if they measure different things. */
  static synchronized Optional<Conversion> between(UcumUnit from, UcumUnit to) {
    if (!from.counted().equals(to.counted())) {
      return Optional.empty();
    }
    try {
      double factor =
          rounded(
              parse(from).orElseThrow().getConverterToAny(parse(to).orElseThrow()).convert(1.0));
      return Optional.of(new Conversion(factor, rounded(from.zero() * factor - to.zero())));
    } catch (IncommensurableException e) {
      return Optional.empty();
    }
  }

  /** A number that is short in decimals but for rounding errors, such as 1.8, becomes exact. */
  private static double rounded(double number) {
    double exact = BigDecimal.valueOf(number).round(new MathContext(9)).doubleValue();
    return Math.abs(exact - number) <= 1e-14 * Math.abs(number) ? exact : number;
  }

  private static synchronized Optional<Unit<?>> parse(UcumUnit unit) {
    try {
      return Optional.of(FORMAT.parse(unit.code()));
    } catch (MeasurementException | IllegalArgumentException | TokenMgrError e) {
      return Optional.empty();
    }
  }
}
