package io.optiloop.orchestrator.internal.fit;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ParameterPriors;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.orchestrator.internal.report.Figures;
import io.optiloop.orchestrator.internal.report.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a fit came to, in words, for the terminal and the report alike. */
final class FitVerdict {
  /** The standard deviations by which a gain counts as shown. */
  private static final double SHOWN = 2;

  /** An error on unseen data that is this many times the fit's own scatter is a surprise. */
  private static final double SURPRISE = 3;

  private final FitSummary fit;
  private final ControlProblem problem;
  private final String unit;

  FitVerdict(FitSummary fit, ControlProblem problem, @Nullable String unit) {
    this.fit = fit;
    this.problem = problem;
    this.unit = unit == null || unit.isEmpty() ? "" : " " + unit;
  }

  Verdict verdict() {
    List<Verdict.Fact> facts = new ArrayList<>();
    FitSummary.Data data = fit.data();
    facts.add(
        new Verdict.Fact(
            "History",
            data.samples() + " samples",
            (data.from() == null ? "" : (data.from() + " to " + data.to() + "; ").replace('T', ' '))
                + (data.gaps() == 1 ? "1 gap" : data.gaps() + " gaps")
                + (data.used() < data.samples()
                    ? "; " + data.used() + " samples were fitted"
                    : "")));
    double ratio = ratio();
    facts.add(
        new Verdict.Fact(
            "Test error",
            Double.isNaN(ratio)
                ? "unknown"
                : Figures.digits(100 * ratio, 2) + "% of the given model's",
            "on the last " + data.tested() + " samples, by a fit that did not see them"));
    facts.add(
        new Verdict.Fact(
            "Structure",
            fit.structureWrong() ? "wrong" : "no error shows",
            fit.structureWrong()
                ? "the parameters are those that fit best, and need not be the plant's"
                : "the parameters' deviations take it to be right"));
    facts.add(
        new Verdict.Fact(
            "Lacks data on",
            fit.tooLittle().isEmpty() ? "no input" : String.join(", ", fit.tooLittle()),
            fit.tooLittle().isEmpty() ? "" : "step each of these alone, and fit again"));
    facts.add(
        fit.advice().isEmpty()
            ? new Verdict.Fact("Advice", "none", "")
            : new Verdict.Fact(
                "Advice",
                Figures.inputs(problem, fit.advice()),
                "at the history's end: " + Figures.inputs(problem, fit.present())));
    List<String> doubts = doubts();
    FitSummary.Benefit gain = fit.gain();
    return new Verdict(
        headline() + doubts.stream().map(doubt -> " " + doubt).collect(Collectors.joining()),
        gain != null && doubts.isEmpty() && !isBrokenNow(),
        facts);
  }

  /** The geometric mean of the errors after over those before. */
  private double ratio() {
    return Math.exp(
        fit.measurements().values().stream()
            .mapToDouble(each -> Math.log(each.after() / each.before()))
            .filter(Double::isFinite)
            .average()
            .orElse(Double.NaN));
  }

  private boolean isBrokenNow() {
    return fit.constraints().stream()
        .anyMatch(room -> room.present() < -room.sd() && room.advised() > room.present());
  }

  private String headline() {
    FitSummary.Benefit gain = fit.gain();
    if (gain == null) {
      return "No inputs are advised. " + fit.noAdvice();
    }
    String name = problem.economics().maximize() ? "profit" : "cost";
    String amount =
        "%s by %s%s from %s"
            .formatted(
                (gain.value() >= 0) == problem.economics().maximize()
                    ? "raise the " + name
                    : "lower the " + name,
                withDeviation(Math.abs(gain.value()), gain.sd(), 3),
                unit,
                Figures.digits(gain.present(), 5));
    if (fit.advice().equals(fit.present())) {
      return fit.tooLittle().isEmpty()
          ? "The data show no better inputs than the present ones."
          : "The data say too little to advise other inputs than the present ones.";
    }
    if (isBrokenNow()) {
      return "The present inputs break a constraint. The advised ones should keep it, and "
          + amount
          + ".";
    }
    if (gain.value() < 0) {
      return "The present inputs are too near a limit. The advised ones should " + amount + ".";
    }
    return gain.value() > SHOWN * gain.sd()
        ? "The advised inputs should " + amount + "."
        : "The advised inputs may " + amount + ", but the data do not settle that.";
  }

  private List<String> doubts() {
    List<String> doubts = new ArrayList<>();
    FitSummary.Benefit gain = fit.gain();
    if (gain != null && !gain.fullMargins()) {
      doubts.add("They keep the constraints by less than two standard deviations.");
    }
    if (!fit.converged() && gain == null && !String.valueOf(fit.noAdvice()).contains("converged")) {
      doubts.add("The fit has not converged.");
    }
    List<String> missed =
        fit.measurements().entrySet().stream()
            .filter(entry -> isMissed(entry.getValue()))
            .map(Map.Entry::getKey)
            .toList();
    if (!missed.isEmpty()) {
      doubts.add(
          "A fit of the earlier data predicts the later %s poorly, so check any move on the plant."
              .formatted(String.join(", ", missed)));
    }
    if (Double.isNaN(ratio())) {
      doubts.add("The fit could not be tested on unseen data.");
    }
    if (!(problem.model() instanceof OdeModel)
        && fit.parameters().values().stream()
            .anyMatch(
                each ->
                    Math.abs(each.value() - each.model())
                        > ParameterPriors.RELATIVE * Math.abs(each.model()))) {
      doubts.add(
          "This model is only interpolated between values near its parameters' own, so put the"
              + " fitted ones under model.set and fit again.");
    }
    return doubts;
  }

  /** Far worse than the scatter, and not much better than the readings' own mean. */
  private static boolean isMissed(FitSummary.Errors errors) {
    return errors.corrected() > SURPRISE * errors.noise()
        && errors.corrected() > errors.variation() / 2;
  }

  /** With as many digits as the deviation makes meaningful, and no fewer than so many. */
  static String withDeviation(double value, double deviation, int least) {
    if (deviation <= 1e-9 * Math.abs(value)) {
      return brief(value, least);
    }
    double digits = 2 + Math.log10(Math.abs(value) / deviation);
    return brief(value, (int) Math.max(least, Math.min(7, digits))) + " ± " + brief(deviation, 2);
  }

  /** A rate constant of 7.19e10 is not known to eleven digits. */
  private static String brief(double value, int digits) {
    return Math.abs(value) < 1e6
        ? Figures.digits(value, digits)
        : String.format(Locale.ROOT, "%." + (digits - 1) + "e", value);
  }
}
