package io.optiloop.models.internal.plants.splitter;

import static io.optiloop.models.internal.plants.splitter.Phase.COMPONENTS;

import java.nio.DoubleBuffer;

/** A boiling liquid and its vapour. Each solution starts from the one that the stage holds. */
final class EquilibriumStage {
  static final int SAVED = 2 * COMPONENTS + 8;

  static final double TRAY_AREA = 7.5;
  static final double WEIR_HEIGHT = 0.025;

  /** Francis's formula for 12 m of weir, in m3/h for a crest of 1 m. */
  static final double WEIR = 3600 * 1.84 * 12;

  /** In kelvin. Any looser, and difference quotients become noisy. */
  static final double EXACT = 2e-11;

  /** Enough for a step in time, since the next one goes on from its result. */
  static final double ROUGH = 2e-3;

  /** Roughly, what a unit of compressibility is worth in the bubble point. */
  private static final double KELVINS = 50;

  /** Roughly, in kJ/(kmol K). They carry the enthalpies over the last change of temperature. */
  private static final double LIQUID_HEAT_CAPACITY = 125;

  private static final double VAPOUR_HEAT_CAPACITY = 90;

  final double[] x = new double[COMPONENTS];
  final double[] y = new double[COMPONENTS];
  double temperature = Double.NaN;
  double holdup;
  double liquidEnthalpy;
  double vapourEnthalpy;
  double liquidVolume;
  double liquidCompressibility;
  double vapourCompressibility;

  /** The liquid that leaves over the weir, in kmol/h. */
  double overflow;

  /** Takes the other stage's solution as the next start. */
  void startFrom(EquilibriumStage other) {
    System.arraycopy(other.y, 0, y, 0, COMPONENTS);
    temperature = other.temperature;
    liquidCompressibility = other.liquidCompressibility;
    vapourCompressibility = other.vapourCompressibility;
  }

  /** Solves for the component holdups at {@code holdups[at]}; a failure leaves NaN. */
  void fill(double[] holdups, int at, double pressure, Phase phase, double tolerance) {
    holdup = 0;
    for (int j = 0; j < COMPONENTS; j++) {
      holdup += holdups[at + j];
    }
    for (int j = 0; j < COMPONENTS; j++) {
      x[j] = holdups[at + j] / holdup;
    }
    boil(pressure, phase, tolerance);
    double crest = Math.max(0, holdup * liquidVolume / TRAY_AREA - WEIR_HEIGHT);
    overflow = WEIR * crest * Math.sqrt(crest) / liquidVolume;
  }

  private void boil(double pressure, Phase phase, double tolerance) {
    if (Double.isNaN(temperature)) {
      System.arraycopy(x, 0, y, 0, COMPONENTS);
      temperature = 1 / (1 / 315.0 - Math.log(pressure / 17) / 2250);
      liquidCompressibility = 0;
      vapourCompressibility = 1;
    }
    for (int i = 0; i < 60; i++) {
      phase.evaluate(y, temperature, pressure, vapourCompressibility, tolerance / KELVINS);
      vapourCompressibility = phase.compressibility;
      vapourEnthalpy = phase.enthalpy;
      double vapourFree = phase.free;
      System.arraycopy(phase.exponents, 0, y, 0, COMPONENTS);
      phase.evaluate(x, temperature, pressure, liquidCompressibility, tolerance / KELVINS);
      liquidCompressibility = phase.compressibility;
      liquidEnthalpy = phase.enthalpy;
      liquidVolume = phase.volume;
      double sum = 0;
      for (int j = 0; j < COMPONENTS; j++) {
        y[j] = x[j] * Math.exp(phase.exponents[j] - y[j]);
        sum += y[j];
      }
      double share = 1 / sum;
      for (int j = 0; j < COMPONENTS; j++) {
        y[j] *= share;
      }
      // Near its root, this is the logarithm of the sum of K x, to second order.
      double excess = 2 * (sum * vapourFree - phase.free) / (sum * vapourFree + phase.free);
      double step =
          excess * Phase.R * temperature * temperature / (vapourEnthalpy - liquidEnthalpy);
      temperature -= step;
      // The first pass used the vapour of another liquid, whatever its step.
      if ((i > 0 || tolerance >= ROUGH) && Math.abs(step) < tolerance) {
        liquidEnthalpy -= LIQUID_HEAT_CAPACITY * step;
        vapourEnthalpy -= VAPOUR_HEAT_CAPACITY * step;
        return;
      }
    }
    temperature = Double.NaN;
    vapourEnthalpy = Double.NaN;
  }

  void save(DoubleBuffer to) {
    to.put(x).put(y).put(temperature).put(holdup).put(liquidEnthalpy).put(vapourEnthalpy);
    to.put(liquidVolume).put(liquidCompressibility).put(vapourCompressibility).put(overflow);
  }

  void restore(DoubleBuffer from) {
    from.get(x).get(y);
    temperature = from.get();
    holdup = from.get();
    liquidEnthalpy = from.get();
    vapourEnthalpy = from.get();
    liquidVolume = from.get();
    liquidCompressibility = from.get();
    vapourCompressibility = from.get();
    overflow = from.get();
  }
}
