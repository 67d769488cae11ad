package io.optiloop.models.internal.plants.splitter;

/**
 * One phase of ethane, propylene, propane and isobutane by the Peng-Robinson equation
 * (Oliveira-Silva, thesis, 6.5 to 6.14). Units are K, bar, kmol, kJ and m. It is scratch space: the
 * fields hold the result of the last {@link #evaluate}.
 */
final class Phase {
  static final int COMPONENTS = 4;
  static final int PROPYLENE = 1;
  static final double R = 8.314462618;
  static final double KPA_PER_BAR = 100;

  private static final double[] CRITICAL_TEMPERATURE = {305.32, 364.21, 369.89, 407.81};
  private static final double[] CRITICAL_PRESSURE = {48.72, 45.55, 42.51, 36.29};
  private static final double[] ACENTRIC = {0.099, 0.146, 0.152, 0.184};
  private static final double[] MOLAR_MASS = {30.069, 42.080, 44.096, 58.122};
  private static final double[] HEAT_CAPACITY = {52.5, 64.4, 73.3, 96.6};
  private static final double[] HEAT_CAPACITY_SLOPE = {0.123, 0.156, 0.197, 0.273};
  private static final double PROPYLENE_PROPANE = 0.0075;
  private static final double DATUM = 298.15;
  private static final double ROOT_TWO = Math.sqrt(2);

  /** Newton's method squares the error, so a step after one this short is lost in rounding. */
  private static final double ROUNDING = 1e-9;

  // The square root of a component's attraction is INTERCEPT - SLOPE * sqrt(T).
  private static final double[] INTERCEPT = new double[COMPONENTS];
  private static final double[] SLOPE = new double[COMPONENTS];
  private static final double[] COVOLUME = new double[COMPONENTS];

  static {
    for (int j = 0; j < COMPONENTS; j++) {
      double pressure = KPA_PER_BAR * CRITICAL_PRESSURE[j];
      double m = 0.37464 + 1.54226 * ACENTRIC[j] - 0.26992 * ACENTRIC[j] * ACENTRIC[j];
      double g = R * CRITICAL_TEMPERATURE[j] * Math.sqrt(0.45724 / pressure);
      INTERCEPT[j] = g * (1 + m);
      SLOPE[j] = g * m / Math.sqrt(CRITICAL_TEMPERATURE[j]);
      COVOLUME[j] = 0.07780 * R * CRITICAL_TEMPERATURE[j] / pressure;
    }
  }

  /** A component's fugacity coefficient is e to this, over {@link #free}. */
  final double[] exponents = new double[COMPONENTS];

  /** The compressibility less the molecules' own share of it. */
  double free;

  double compressibility;
  double enthalpy;
  double volume;

  private final double[] root = new double[COMPONENTS];

  static double molarMass(double[] x) {
    double mass = 0;
    for (int j = 0; j < COMPONENTS; j++) {
      mass += x[j] * MOLAR_MASS[j];
    }
    return mass;
  }

  /**
   * Computes the phase.
   *
   * @param guess of the compressibility, which picks the root: 0 for a liquid, 1 for a vapour, or
   *     the value at a nearby point
   */
  Phase evaluate(double[] x, double temperature, double pressure, double guess) {
    return evaluate(x, temperature, pressure, guess, ROUNDING);
  }

  /** Likewise, with an error in the compressibility of about the square of a tolerance. */
  Phase evaluate(double[] x, double temperature, double pressure, double guess, double tolerance) {
    double rootT = Math.sqrt(temperature);
    double above = temperature - DATUM;
    double mean = 0;
    double covolume = 0;
    double ideal = 0;
    for (int j = 0; j < COMPONENTS; j++) {
      root[j] = INTERCEPT[j] - SLOPE[j] * rootT;
      mean += x[j] * root[j];
      covolume += x[j] * COVOLUME[j];
      ideal += x[j] * above * (HEAT_CAPACITY[j] + HEAT_CAPACITY_SLOPE[j] * above / 2);
    }
    double attraction = 0;
    double slope = 0;
    for (int i = 0; i < COMPONENTS; i++) {
      double mixed = i == 1 || i == 2 ? mean - PROPYLENE_PROPANE * x[3 - i] * root[3 - i] : mean;
      exponents[i] = root[i] * mixed;
      attraction += x[i] * exponents[i];
      slope -= x[i] * SLOPE[i] * mixed;
    }
    double rt = R * temperature;
    double density = KPA_PER_BAR * pressure / rt;
    double b = covolume * density;
    double z =
        cubicRoot(attraction * density / rt, b, Math.max(guess, b), Math.max(ROUNDING, tolerance));
    double spread =
        Math.log((z + (1 + ROOT_TWO) * b) / (z + (1 - ROOT_TWO) * b)) / (2 * ROOT_TWO * covolume);
    free = z - b;
    double bySize = (z - 1 + attraction * spread / rt) / covolume;
    double byAttraction = 2 * spread / rt;
    for (int i = 0; i < COMPONENTS; i++) {
      exponents[i] = COVOLUME[i] * bySize - byAttraction * exponents[i];
    }
    compressibility = z;
    enthalpy = ideal + rt * (z - 1) + (rootT * slope - attraction) * spread;
    volume = z / density;
    return this;
  }

  private static double cubicRoot(double a, double b, double guess, double tolerance) {
    double linear = a - 3 * b * b - 2 * b;
    double constant = b * (b + b * b - a);
    double z = guess;
    for (int i = 0; i < 50; i++) {
      double step =
          (((z + b - 1) * z + linear) * z + constant) / ((3 * z + 2 * (b - 1)) * z + linear);
      z -= step;
      if (Math.abs(step) < tolerance) {
        return z;
      }
    }
    return Double.NaN;
  }
}
