package io.optiloop.orchestrator.internal.cluster;

import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.record.Disk;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** A PKCS #12 file with this node's key, and the only certificates that it trusts. */
public final class ClusterKey {
  private static final String PASSWORD_VARIABLE = "OPTILOOP_TLS_PASSWORD";
  private static final String PROTOCOL = "TLSv1.2";
  private static final List<String> CIPHERS =
      List.of("TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384", "TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384");
  private static final int MAX_DAYS = 36_500;

  private final Path file;
  private final SSLContext context;

  /** Reads and checks the file. */
  public ClusterKey(Path file) {
    this.file = file;
    try (InputStream in = Files.newInputStream(file)) {
      char[] password = password().toCharArray();
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(in, password);
      requireValidKey(store);
      KeyManagerFactory keys =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      keys.init(store, password);
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      context = SSLContext.getInstance(PROTOCOL);
      context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
    } catch (IOException | GeneralSecurityException e) {
      throw Place.of(file.toString())
          .error(
              "this is not a usable PKCS #12 key: "
                  + (e instanceof IOException io ? Disk.reason(io) : e.getMessage())
                  + ". Make one with 'optiloop certificate FILE', or put its password in "
                  + PASSWORD_VARIABLE
                  + ".");
    }
  }

  private static void requireValidKey(KeyStore store) throws GeneralSecurityException {
    for (String alias : Collections.list(store.aliases())) {
      if (store.isKeyEntry(alias) && store.getCertificate(alias) instanceof X509Certificate own) {
        try {
          own.checkValidity();
          return;
        } catch (CertificateException e) {
          String period = own.getNotBefore().toInstant() + " to " + own.getNotAfter().toInstant();
          throw new CertificateException("it is valid only from " + period, e);
        }
      }
    }
    throw new CertificateException("it holds no private key");
  }

  /** The format needs a password. Without the user's own, the file's permissions guard the key. */
  private static String password() {
    return Objects.requireNonNullElse(System.getenv(PASSWORD_VARIABLE), "optiloop");
  }

  /** Makes a key with a self-signed certificate, by the keytool that comes with Java. */
  public static void create(Path file, int days) {
    if (days < 1 || days > MAX_DAYS) {
      throw Place.of("--days").error("give a number from 1 to " + MAX_DAYS + ".");
    }
    if (Files.exists(file)) {
      throw Place.of(file.toString())
          .error("this exists already. Remove it, or give another name.");
    }
    try {
      // A temporary folder is its owner's alone, so the key is at no time open to others.
      Path folder =
          Files.createTempDirectory(
              Files.createDirectories(file.toAbsolutePath().getParent()), "key");
      try {
        Path draft = folder.resolve("key.p12");
        generate(draft, days);
        if (draft.getFileSystem().supportedFileAttributeViews().contains("posix")) {
          Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString("rw-------"));
        }
        Files.move(draft, file);
      } finally {
        Disk.delete(folder);
      }
    } catch (IOException e) {
      throw Place.of(file.toString()).error("the key cannot be made: " + Disk.reason(e) + ".");
    }
  }

  private static void generate(Path file, int days) throws IOException {
    Path program = Path.of(System.getProperty("java.home"), "bin", "keytool");
    List<String> command =
        new ArrayList<>(List.of(program.toString(), "-keystore", file.toString()));
    Collections.addAll(command, "-genkeypair", "-alias", "optiloop", "-storetype", "PKCS12");
    Collections.addAll(command, "-keyalg", "EC", "-groupname", "secp256r1");
    // It is valid from yesterday, for machines whose clocks are behind.
    Collections.addAll(command, "-startdate", "-1d", "-validity", Integer.toString(days + 1));
    Collections.addAll(command, "-dname", "CN=optiloop-" + UUID.randomUUID());
    Collections.addAll(command, "-storepass:env", PASSWORD_VARIABLE);
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put(PASSWORD_VARIABLE, password());
    Process keytool = builder.start();
    keytool.getOutputStream().close();
    String said = new String(keytool.getInputStream().readAllBytes(), Charset.defaultCharset());
    if (keytool.onExit().join().exitValue() != 0) {
      throw new IOException(said.strip());
    }
  }

  /** Whether a handshake succeeds. An untrusted coordinator is an error. */
  boolean handshake(Socket socket, Endpoint coordinator) {
    String host = coordinator.host().getHostAddress();
    SSLSocketFactory sockets = context.getSocketFactory();
    try (SSLSocket secure =
        (SSLSocket) sockets.createSocket(socket, host, coordinator.port(), true)) {
      secure.setEnabledCipherSuites(CIPHERS.toArray(String[]::new));
      secure.startHandshake();
      return true;
    } catch (IOException e) {
      if (!(e.getCause() instanceof CertificateException)) {
        // A coordinator that is just going away looks the same as one that refuses this key.
        return false;
      }
      throw coordinator.error(
          "the coordinator's certificate is not trusted by "
              + file
              + ". Give both the same file with --tls.");
    }
  }

  /** For Akka's own TLS. Trust rests on the certificate alone, whatever the host's name. */
  Map<String, Object> settings() {
    String path = file.toAbsolutePath().toString();
    return Map.ofEntries(
        Map.entry("key-store", path),
        Map.entry("trust-store", path),
        Map.entry("key-store-password", password()),
        Map.entry("key-password", password()),
        Map.entry("trust-store-password", password()),
        Map.entry("protocol", PROTOCOL),
        Map.entry("enabled-algorithms", CIPHERS),
        Map.entry("require-mutual-authentication", true));
  }
}
