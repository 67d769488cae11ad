package io.optiloop.orchestrator.internal.report;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.plant.SteadyPlant;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.RecordSpec;
import io.optiloop.orchestrator.internal.links.influx.InfluxRecorder;
import io.optiloop.orchestrator.internal.record.Columns;
import io.optiloop.orchestrator.internal.record.Entry;
import io.optiloop.orchestrator.internal.record.RunMonitor;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.run.Run;
import io.optiloop.orchestrator.internal.score.Result;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A run with all its files. */
public final class ReportedRun {
  private ReportedRun() {}

  /** Writes the trajectory, the summary and the report. A failure is part of the result. */
  public static Result into(
      ResultFolder folder,
      Setup setup,
      ActorRuntime actors,
      Consumer<Entry> listener,
      BooleanSupplier cancelled,
      @Nullable RunMonitor monitor) {
    RecordSpec.Influx influx =
        setup.filled().record() == null ? null : setup.filled().record().influxdb();
    Result result;
    if (influx == null) {
      result = Run.into(folder, setup, actors, new Run.Options(true, listener, cancelled, monitor));
    } else {
      List<String> columns =
          new Columns(setup, setup.methods().loops().apply(new SteadyPlant(setup))).names();
      try (InfluxRecorder database =
          new InfluxRecorder(influx, setup.name(), columns, setup.warnings())) {
        result =
            Run.into(
                folder,
                setup,
                actors,
                new Run.Options(
                    true,
                    listener.andThen(entry -> database.offer(entry.values())),
                    cancelled,
                    monitor));
      }
    }
    ResultFolder.replace(folder.path().resolve(ResultFolder.REPORT), RunReport.of(result).html());
    return result;
  }
}
