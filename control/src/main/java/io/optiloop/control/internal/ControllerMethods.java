package io.optiloop.control.internal;

import io.optiloop.control.internal.dmc.DmcController;
import io.optiloop.control.internal.dmc.DmcRegulator;
import io.optiloop.control.internal.dmc.DmcSettings;
import io.optiloop.control.internal.loop.Controller;
import io.optiloop.control.internal.loop.Method;
import io.optiloop.control.internal.loop.Problem;
import io.optiloop.control.internal.loop.Regulator;
import io.optiloop.control.internal.mpc.EconomicMpc;
import io.optiloop.control.internal.mpc.MpcSettings;
import java.util.List;
import java.util.Optional;

/** The values of {@code controller.method}. */
public final class ControllerMethods {
  public static final String STANDARD = "empc";
  public static final String DMC = "dmc";
  public static final String NO_REGULATOR = "none";

  public static final List<Method<?, Problem, Controller>> ALL =
      List.of(
          new Method<>(STANDARD, MpcSettings.class, MpcSettings::complete, EconomicMpc::new),
          new Method<>(DMC, DmcSettings.class, DmcSettings::complete, DmcController::new));

  /** The values of {@code regulator.method}. */
  public static final List<Method<?, Problem, Optional<Regulator>>> REGULATORS =
      List.of(
          Method.plain(NO_REGULATOR, problem -> Optional.empty()),
          new Method<>(
              DMC,
              DmcSettings.class,
              DmcSettings::complete,
              (settings, problem) -> Optional.of(new DmcRegulator(settings, problem))));

  private ControllerMethods() {}
}
