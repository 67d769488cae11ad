package io.optiloop.models.internal.units;

import java.math.BigDecimal;
import java.math.MathContext;

/** From one unit to another: {@code factor * value + offset}, with a positive factor. */
public record Conversion(double factor, double offset) {
  public static final Conversion NONE = new Conversion(1, 0);

  public double apply(double value) {
    return isNone() ? value : factor * value + offset;
  }

  public Conversion inverse() {
    return isNone() ? this : new Conversion(1 / factor, -offset / factor);
  }

  public boolean isNone() {
    return factor == 1 && offset == 0;
  }

  /** As in "times 1.8, plus 32". */
  String describe() {
    String times = "times " + text(factor);
    String plus = (offset < 0 ? "minus " : "plus ") + text(Math.abs(offset));
    return offset == 0 ? times : factor == 1 ? plus : times + ", " + plus;
  }

  private static String text(double number) {
    return BigDecimal.valueOf(number)
        .round(new MathContext(6))
        .stripTrailingZeros()
        .toPlainString();
  }
}
