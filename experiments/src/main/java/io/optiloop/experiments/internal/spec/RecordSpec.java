package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import org.jspecify.annotations.Nullable;

/** Where rows go besides trajectory.csv. */
public record RecordSpec(
    @Setting("An InfluxDB 1.x server, or the compatible interface of a later one.")
        @Nullable Influx influxdb) {

  /** A database. */
  public record Influx(
      @Setting(value = "the server, such as http://127.0.0.1:8086.", required = true) String url,
      @Setting("Created if it is missing. Default: optiloop.") @Nullable String database,
      @Setting("Default: the experiment's name.") @Nullable String measurement,
      @Setting("A user name. Default: none.") @Nullable String user,
      @Setting("The environment variable with the user's password, or without a user, a token.")
          @Nullable String passwordVariable) {
    public Influx {
      if (!url.matches("https?://[^\\s/@]+(/\\S*)?")) {
        throw new IllegalArgumentException(
            "the url '" + url + "' must look like http://HOST:8086, with no password in it.");
      }
    }
  }
}
