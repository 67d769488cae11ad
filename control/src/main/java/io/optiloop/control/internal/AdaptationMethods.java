package io.optiloop.control.internal;

import io.optiloop.control.AdaptationMethod;
import io.optiloop.control.internal.adaptation.AdaptationContext;
import io.optiloop.control.internal.adaptation.DmeSettings;
import io.optiloop.control.internal.adaptation.ExactModifiers;
import io.optiloop.control.internal.adaptation.ResidualModifiers;
import io.optiloop.control.internal.adaptation.TmaSettings;
import io.optiloop.control.internal.gp.GpModifiers;
import io.optiloop.control.internal.gp.GpSettings;
import io.optiloop.control.internal.loop.Method;
import io.optiloop.control.internal.loop.ModifierEstimator;
import io.optiloop.control.internal.loop.Modifiers;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;

/** The values of {@code adaptation.method} with transient data. */
public final class AdaptationMethods {
  public static final String STANDARD = "gp";

  private static final List<Method<?, AdaptationContext, ModifierEstimator>> BUILT_IN =
      List.of(
          Method.plain("none", AdaptationMethods::none),
          Method.plain("exact", ExactModifiers::new),
          new Method<>("dme", DmeSettings.class, DmeSettings::complete, DmeSettings::create),
          new Method<>("tma", TmaSettings.class, TmaSettings::complete, TmaSettings::create),
          new Method<>(STANDARD, GpSettings.class, GpSettings::complete, GpModifiers::new));

  private AdaptationMethods() {}

  /** The built-in methods, then those on the class path. */
  public static List<Method<?, AdaptationContext, ModifierEstimator>> all() {
    List<Method<?, AdaptationContext, ModifierEstimator>> methods = new ArrayList<>(BUILT_IN);
    for (AdaptationMethod<?> added : ServiceLoader.load(AdaptationMethod.class)) {
      methods.add(ResidualModifiers.method(added));
    }
    return methods;
  }

  private static ModifierEstimator none(AdaptationContext context) {
    Modifiers zero = Modifiers.zero(context.form(), context.problem());
    return (seen, estimate) -> zero;
  }
}
