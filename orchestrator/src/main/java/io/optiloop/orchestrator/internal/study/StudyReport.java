package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.orchestrator.internal.report.Page;
import io.optiloop.orchestrator.internal.report.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The page of a study. */
record StudyReport(Study study, Experiment typical, Ranking ranking, Failures failures) {
  private static final int MAX_ROWS = 50;
  private static final int MAX_BARS = 20;

  String headline() {
    List<Integer> top = ranking.top(2);
    String metric = study.rank().key().replace('-', ' ');
    if (top.isEmpty() || ranking.mean(top.get(0)).count() == 0) {
      return ranking.finished() == ranking.failed()
          ? "No run has completed."
          : "No run has a " + metric + " to rank it by.";
    }
    if (top.size() == 1) {
      return "The " + metric + " is " + ranking.mean(top.get(0)).text(6) + ".";
    }
    String best = "Best by " + metric + ": " + ranking.label(top.get(0));
    Mean lead = ranking.behind(top.get(1));
    if (lead.count() < 2) {
      return best + ".";
    }
    if (lead.high() < 0) {
      return best + ". The next has a better mean, but over fewer of its runs.";
    }
    return best
        + (lead.low() > 0
            ? ". Its lead is beyond the noise."
            : ". These runs cannot tell it from the next.");
  }

  /** A header, and a row for each of the best variants. */
  List<List<String>> table(int most) {
    List<List<String>> rows = new ArrayList<>();
    List<Metric> others =
        Stream.of(Metric.TOTAL_OBJECTIVE, Metric.GAP, Metric.CONSTRAINT_VIOLATION)
            .filter(metric -> metric != study.rank())
            .toList();
    List<String> header = new ArrayList<>(List.of("rank"));
    header.addAll(study.varied());
    header.addAll(List.of(heading(study.rank()), "behind the first"));
    others.forEach(metric -> header.add(heading(metric)));
    header.addAll(List.of("settled", "failed"));
    rows.add(header);
    List<String> columns =
        Stream.concat(others.stream(), Stream.of(Metric.SETTLING_TIME)).map(Metric::key).toList();
    for (int variant : ranking.top(most)) {
      List<double[]> figures =
          ranking
              .runsOf(variant)
              .map(run -> columns.stream().mapToDouble(run::figure).toArray())
              .toList();
      IntFunction<Mean> mean = column -> Mean.of(figures.stream().mapToDouble(run -> run[column]));
      List<String> row = new ArrayList<>(List.of(Integer.toString(rows.size())));
      row.addAll(ranking.values(variant));
      row.add(ranking.mean(variant).text(6));
      row.add(rows.size() == 1 ? "-" : ranking.behind(variant).text(3));
      IntStream.range(0, others.size()).forEach(column -> row.add(mean.apply(column).text(3)));
      row.add(mean.apply(others.size()).count() + " of " + figures.size());
      row.add(Integer.toString(ranking.failed(variant)));
      rows.add(row);
    }
    return rows;
  }

  private static String heading(Metric metric) {
    return switch (metric) {
      case GAP -> "gap [%]";
      case CONSTRAINT_VIOLATION -> "violation [%]";
      case SETTLING_TIME -> "settling time [s]";
      default -> metric.key().replace('-', ' ');
    };
  }

  Page page() {
    int completed = ranking.finished() - ranking.failed();
    int missing = study.runs() - ranking.finished();
    StudyCharts charts = new StudyCharts(study, ranking, typical);
    return new Page(
        study.name() + ": study",
        (missing > 0 ? "Unfinished. " : "") + headline(),
        missing == 0 && completed > 0,
        List.of(
            new Verdict.Fact(
                "Completed",
                completed + " of " + study.runs(),
                missing > 0 ? missing + " remain for --resume" : "runs"),
            new Verdict.Fact("Failed", Integer.toString(ranking.failed()), "runs"),
            new Verdict.Fact(
                "Variants", Integer.toString(study.variants()), String.join(", ", study.varied())),
            new Verdict.Fact(
                "Seeds",
                Integer.toString(study.seeds()),
                "for each variant; they set the noise"
                    + (study.draws().isEmpty()
                        ? ""
                        : " and draw " + String.join(", ", study.draws().keySet())))),
        List.of(),
        List.of(
            new Page.Section(
                "Ranking",
                "Means over the seeds, with 95% confidence intervals; "
                    + (ranking.higherIsBetter() ? "higher" : "lower")
                    + " is better. The distance behind the first is taken seed by seed. Variants"
                    + " with runs that lack the figure come last."
                    + (ranking.size() > MAX_ROWS
                        ? " All " + ranking.size() + " variants are in ranking.csv."
                        : ""),
                List.of(),
                table(MAX_ROWS),
                null,
                ranking.top(MAX_BARS).stream()
                    .filter(variant -> ranking.size() > 1 && ranking.mean(variant).count() > 0)
                    .map(this::interval)
                    .toList()),
            new Page.Section(
                "Failures by cause",
                "Each run's own message is in runs.csv.",
                List.of(),
                failures.table(),
                null),
            charts.overTime(),
            charts.againstDraws()));
  }

  private Page.Interval interval(int variant) {
    Mean mean = ranking.mean(variant);
    return new Page.Interval(ranking.label(variant), mean.value(), mean.margin());
  }
}
