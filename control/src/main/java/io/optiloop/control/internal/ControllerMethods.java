package io.optiloop.control.internal;

import io.optiloop.control.internal.loop.Controller;
import io.optiloop.control.internal.loop.Method;
import io.optiloop.control.internal.loop.Problem;
import io.optiloop.control.internal.mpc.EconomicMpc;
import io.optiloop.control.internal.mpc.MpcSettings;
import java.util.List;

/** The values of {@code controller.method}. */
public final class ControllerMethods {
  public static final String STANDARD = "empc";

  public static final List<Method<?, Problem, Controller>> ALL =
      List.of(new Method<>(STANDARD, MpcSettings.class, MpcSettings::complete, EconomicMpc::new));

  private ControllerMethods() {}
}
