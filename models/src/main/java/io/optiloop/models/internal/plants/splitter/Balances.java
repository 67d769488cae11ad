package io.optiloop.models.internal.plants.splitter;

import static io.optiloop.models.internal.plants.splitter.ColumnState.BLOCK;
import static io.optiloop.models.internal.plants.splitter.ColumnState.STAGES;
import static io.optiloop.models.internal.plants.splitter.ColumnState.TOP;
import static io.optiloop.models.internal.plants.splitter.ColumnState.VAPOUR;
import static io.optiloop.models.internal.plants.splitter.Phase.COMPONENTS;

/**
 * The mass and energy balances of the column, its flooded condenser and its accumulator, under
 * three PI loops (Oliveira-Silva, thesis, 6.1 to 6.40). Units are h, kmol, kJ, K and bar. The
 * fields that are not private hold what the last {@link #rates} found on its way.
 */
final class Balances {
  static final double CONDENSER_CAPACITY = 120;
  static final double BASE_CAPACITY = 160;
  static final double DRUM_CAPACITY = 320;

  private static final int FEED_STAGE = 44;
  private static final double FEED_PRESSURE = 22;
  private static final double VAPOUR_SPACE = 400;
  private static final Loop BASE_LOOP = new Loop(3, 1.5, 400);
  private static final Loop DRUM_LOOP = new Loop(100, 0.2, 8000);
  private static final Loop PRESSURE_LOOP = new Loop(3000, 0.2, 8000);

  /** A PI loop whose integral follows its clamped output, so that it cannot wind up. */
  private record Loop(double gain, double resetHours, double most) {
    double output(double error, int integral, double[] values, double[] rates) {
      double output = Math.max(0, Math.min(most, values[integral] + gain * error));
      rates[integral] = (output - values[integral]) / resetHours;
      return output;
    }

    boolean atLimit(double output) {
      return output <= 0 || output >= most;
    }
  }

  final double[] settings;
  final double[] feed = {0.0005, 0, 0, 0.005};
  final double[] drum = new double[COMPONENTS];
  double feedFlow;
  double feedEnthalpy;
  double reboilerDuty;
  double condenserDuty;
  double bottoms;
  double reflux;
  double baseLevel;
  double drumLevel;
  double flooded;
  double subcooled;
  double drained;

  private final Phase phase = new Phase();
  private final EquilibriumStage condensate = new EquilibriumStage();

  Balances(double[] settings) {
    this.settings = settings;
    hold();
  }

  double get(SplitterSetting setting) {
    return settings[setting.ordinal()];
  }

  /** A bit for each loop whose output was at a limit. */
  int loopsAtLimits() {
    return (BASE_LOOP.atLimit(bottoms) ? 1 : 0)
        | (DRUM_LOOP.atLimit(reflux) ? 2 : 0)
        | (PRESSURE_LOOP.atLimit(drained) ? 4 : 0);
  }

  /** Takes up a change in the settings. */
  void hold() {
    feed[1] = get(SplitterSetting.FEED_PROPYLENE);
    feed[2] = 1 - feed[0] - feed[1] - feed[3];
    feedFlow = 1000 * get(SplitterSetting.FEED) / Phase.molarMass(feed);
    feedEnthalpy =
        phase.evaluate(feed, get(SplitterSetting.FEED_TEMPERATURE), FEED_PRESSURE, 0).enthalpy;
    double above = get(SplitterSetting.STEAM_PRESSURE) - 4.5;
    double latent = 2120.2 - 25.5 * above + 1.9 * above * above;
    reboilerDuty = 1000 * get(SplitterSetting.QUALITY) * get(SplitterSetting.STEAM) * latent;
  }

  /** Each state's rate and, for each vapour flow, what the energy balance asks less what it is. */
  void rates(double[] values, EquilibriumStage[] stages, double[] rates) {
    evaluate(values, stages, rates, false);
  }

  /** Sets the point's vapour flows to what the energy balances ask, and gives its rates. */
  void reconcile(ColumnState point, double[] rates) {
    evaluate(point.values, point.stages, rates, true);
  }

  private void evaluate(
      double[] values, EquilibriumStage[] stages, double[] rates, boolean setVapour) {
    double inDrum = 0;
    for (int j = 0; j < COMPONENTS; j++) {
      inDrum += values[ColumnState.DRUM + j];
    }
    for (int j = 0; j < COMPONENTS; j++) {
      drum[j] = values[ColumnState.DRUM + j] / inDrum;
    }
    baseLevel = 100 * stages[0].holdup / BASE_CAPACITY;
    drumLevel = 100 * inDrum / DRUM_CAPACITY;
    bottoms = BASE_LOOP.output(baseLevel - 50, ColumnState.BASE_INTEGRAL, values, rates);
    reflux = DRUM_LOOP.output(drumLevel - 50, ColumnState.DRUM_INTEGRAL, values, rates);
    for (int n = 0; n < STAGES; n++) {
      stage(n, values, stages, rates, setVapour);
    }
    overhead(values, stages[TOP], inDrum, rates);
  }

  private void stage(
      int n, double[] values, EquilibriumStage[] stages, double[] rates, boolean setVapour) {
    EquilibriumStage here = stages[n];
    EquilibriumStage below = stages[Math.max(0, n - 1)];
    int at = n * BLOCK;
    double falling = n == TOP ? reflux : stages[n + 1].overflow;
    double[] fallingX = n == TOP ? drum : stages[n + 1].x;
    double fallingEnthalpy =
        n == TOP ? values[ColumnState.DRUM_ENTHALPY] : stages[n + 1].liquidEnthalpy;
    double rising = n == 0 ? 0 : values[at - BLOCK + VAPOUR];
    double fed = n == FEED_STAGE ? feedFlow : 0;
    double heat =
        falling * (fallingEnthalpy - here.liquidEnthalpy)
            + rising * (below.vapourEnthalpy - here.liquidEnthalpy)
            + fed * (feedEnthalpy - here.liquidEnthalpy)
            + (n == 0 ? reboilerDuty : 0);
    double boiled = heat / (here.vapourEnthalpy - here.liquidEnthalpy);
    if (setVapour) {
      values[at + VAPOUR] = boiled;
    }
    double vapour = values[at + VAPOUR];
    double liquid = n == 0 ? bottoms : here.overflow;
    rates[at + VAPOUR] = boiled - vapour;
    for (int j = 0; j < COMPONENTS; j++) {
      rates[at + j] =
          falling * fallingX[j]
              + rising * below.y[j]
              + fed * feed[j]
              - liquid * here.x[j]
              - vapour * here.y[j];
    }
  }

  private void overhead(double[] values, EquilibriumStage top, double inDrum, double[] rates) {
    double pressure = values[ColumnState.PRESSURE];
    drained =
        PRESSURE_LOOP.output(
            pressure - get(SplitterSetting.SET_POINT),
            ColumnState.PRESSURE_INTEGRAL,
            values,
            rates);
    condensate.startFrom(top);
    condensate.fill(top.y, 0, pressure, phase, EquilibriumStage.EXACT);
    flooded = values[ColumnState.CONDENSATE] / CONDENSER_CAPACITY;
    double condensing =
        get(SplitterSetting.CONDENSING)
            * (1 - flooded)
            * (top.temperature - get(SplitterSetting.WATER));
    double condensed = condensing / (top.vapourEnthalpy - condensate.liquidEnthalpy);
    double cooled = subcool(pressure);
    condenserDuty = condensing + drained * (condensate.liquidEnthalpy - cooled);
    rates[ColumnState.CONDENSATE] = condensed - drained;
    rates[ColumnState.PRESSURE] =
        top.vapourCompressibility
            * Phase.R
            * top.temperature
            * (values[TOP * BLOCK + VAPOUR] - condensed)
            / (VAPOUR_SPACE * Phase.KPA_PER_BAR);
    double distillate = 1000 * get(SplitterSetting.DISTILLATE) / Phase.molarMass(drum);
    for (int j = 0; j < COMPONENTS; j++) {
      rates[ColumnState.DRUM + j] = drained * top.y[j] - (reflux + distillate) * drum[j];
    }
    rates[ColumnState.DRUM_ENTHALPY] =
        drained * (cooled - values[ColumnState.DRUM_ENTHALPY]) / inDrum;
  }

  /** Finds the condensate's outlet temperature, and returns its enthalpy there. */
  private double subcool(double pressure) {
    double conductance = get(SplitterSetting.SUBCOOLING) * flooded;
    double enthalpy = condensate.liquidEnthalpy;
    double capacity = 120;
    subcooled = condensate.temperature;
    for (int i = 0; i < 50; i++) {
      double excess =
          drained * (condensate.liquidEnthalpy - enthalpy)
              - conductance * (subcooled - get(SplitterSetting.WATER));
      double step = excess / (drained * capacity + conductance);
      if (!(Math.abs(step) > 1e-11)) {
        return enthalpy + capacity * step;
      }
      subcooled += step;
      double next = phase.evaluate(condensate.x, subcooled, pressure, 0).enthalpy;
      capacity = Math.abs(step) > 1e-6 ? (next - enthalpy) / step : capacity;
      enthalpy = next;
    }
    return Double.NaN;
  }
}
