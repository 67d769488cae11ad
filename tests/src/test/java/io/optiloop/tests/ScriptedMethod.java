package io.optiloop.tests;

import io.optiloop.control.Adaptation;
import io.optiloop.control.AdaptationMethod;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** An adaptation method from outside the product, which does as it is told. */
public final class ScriptedMethod implements AdaptationMethod<ScriptedMethod.Script> {
  /** The slope to report, and what goes wrong at which step. */
  public record Script(Double slope, String fault, Integer at) {}

  @Override
  public String name() {
    return "scripted";
  }

  @Override
  public Class<Script> settingsType() {
    return Script.class;
  }

  @Override
  public Adaptation create(Script script, Adaptation.Loop loop) {
    return sample -> {
      if (script.at != null && sample.step() == script.at) {
        if (script.fault.equals("hang")) {
          new CompletableFuture<Void>().completeOnTimeout(null, 20, TimeUnit.SECONDS).join();
        }
        throw new IllegalStateException("the script says so");
      }
      return new Adaptation.Mismatch(
          sample.residuals(),
          new double[][] {{Objects.requireNonNullElse(script.slope, 0.0)}},
          new double[loop.inputs()]);
    };
  }
}
