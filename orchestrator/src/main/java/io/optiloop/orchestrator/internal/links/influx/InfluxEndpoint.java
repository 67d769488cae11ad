package io.optiloop.orchestrator.internal.links.influx;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.optiloop.experiments.internal.spec.RecordSpec;
import io.optiloop.experiments.internal.spec.Secrets;
import io.optiloop.models.internal.io.Place;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Objects;
import okhttp3.Credentials;
import okhttp3.FormBody;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/** A server's /write and /query. The library's client hides status codes, so it is not used. */
final class InfluxEndpoint implements AutoCloseable {
  static final Duration TIMEOUT = Duration.ofSeconds(5);

  private static final int LONGEST_ANSWER = 4096;

  /**
   * What came back.
   *
   * @param status zero if the server did not answer
   * @param message the server's own words, on one line
   * @param retryAfter the pause that it asks for; zero if it does not
   */
  record Answer(int status, String message, Duration retryAfter) {}

  private final OkHttpClient http =
      new OkHttpClient.Builder().callTimeout(TIMEOUT).followRedirects(false).build();
  private final HttpUrl url;
  private final String database;
  private final Headers headers;

  InfluxEndpoint(RecordSpec.Influx spec) {
    Place place = Place.of("record.influxdb");
    HttpUrl parsed = HttpUrl.parse(spec.url());
    if (parsed == null) {
      throw place.error("'" + spec.url() + "' is not a URL. Check its host and port.");
    }
    url = parsed;
    database = Objects.requireNonNullElse(spec.database(), "optiloop");
    if (spec.user() == null && spec.passwordVariable() == null) {
      headers = Headers.of();
      return;
    }
    String secret = Secrets.password(spec.passwordVariable(), place);
    if (spec.user() == null && !secret.strip().matches("[ -~]+")) {
      throw place.error(
          "the environment variable %s does not hold a token. For a password, add 'user'."
              .formatted(spec.passwordVariable()));
    }
    headers =
        Headers.of(
            "Authorization",
            spec.user() == null
                ? "Token " + secret.strip()
                : Credentials.basic(spec.user(), secret, StandardCharsets.UTF_8));
  }

  /** Takes line protocol, with times in nanoseconds. */
  Answer write(String lines) {
    return post(
        url.newBuilder().addPathSegment("write").addQueryParameter("db", database).build(),
        RequestBody.create(lines, MediaType.get("text/plain; charset=utf-8")));
  }

  Answer createDatabase() {
    String name = database.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    return post(
        url.newBuilder().addPathSegment("query").build(),
        new FormBody.Builder().add("q", "CREATE DATABASE \"" + name + "\"").build());
  }

  private Answer post(HttpUrl to, RequestBody body) {
    Request request = new Request.Builder().url(to).headers(headers).post(body).build();
    try (Response response = http.newCall(request).execute()) {
      String pause = Objects.requireNonNullElse(response.header("Retry-After"), "");
      return new Answer(
          response.code(),
          message(response.peekBody(LONGEST_ANSWER).string()),
          Duration.ofSeconds(pause.matches("\\d{1,4}") ? Long.parseLong(pause) : 0));
    } catch (IOException e) {
      return new Answer(0, String.valueOf(e.getMessage()), Duration.ZERO);
    }
  }

  /** Version 1 calls it "error", and later ones "message". A proxy may send anything. */
  private static String message(String body) {
    String text;
    try {
      JsonNode json = new ObjectMapper().readTree(body);
      text = json.path("error").asText(json.path("message").asText(body));
    } catch (IOException notJson) {
      text = body;
    }
    return text.replaceAll("[\\s\\p{Cc}]+", " ").strip();
  }

  /** Also ends a request that is under way. */
  @Override
  public void close() {
    http.dispatcher().cancelAll();
    http.connectionPool().evictAll();
  }
}
