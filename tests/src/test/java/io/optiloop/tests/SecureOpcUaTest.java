package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import org.eclipse.milo.opcua.sdk.server.EndpointConfig;
import org.eclipse.milo.opcua.sdk.server.OpcUaServer;
import org.eclipse.milo.opcua.sdk.server.OpcUaServerConfig;
import org.eclipse.milo.opcua.sdk.server.identity.UsernameIdentityValidator;
import org.eclipse.milo.opcua.stack.core.security.CertificateValidator;
import org.eclipse.milo.opcua.stack.core.security.DefaultApplicationGroup;
import org.eclipse.milo.opcua.stack.core.security.DefaultCertificateManager;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateQuarantine;
import org.eclipse.milo.opcua.stack.core.security.MemoryCertificateStore;
import org.eclipse.milo.opcua.stack.core.security.MemoryTrustListManager;
import org.eclipse.milo.opcua.stack.core.security.RsaSha256CertificateFactory;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateBuilder;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateGenerator;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransport;
import org.eclipse.milo.opcua.stack.transport.server.tcp.OpcTcpServerTransportConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A server that is not Optiloop's and wants encryption and a password; its own counters are the
 * plant.
 */
class SecureOpcUaTest {
  /** Set for the tests by the build. */
  private static final String VARIABLE = "OPTILOOP_TEST_PASSWORD";

  private static X509Certificate certificate(KeyPair keys, String uri) {
    try {
      return new SelfSignedCertificateBuilder(keys)
          .setCommonName(uri)
          .setApplicationUri(uri)
          .addIpAddress("127.0.0.1")
          .build();
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private static OpcUaServer server(int port, KeyPair keys, X509Certificate own) throws Exception {
    RsaSha256CertificateFactory factory =
        new RsaSha256CertificateFactory() {
          @Override
          protected KeyPair createRsaSha256KeyPair() {
            return keys;
          }

          @Override
          protected X509Certificate[] createRsaSha256CertificateChain(KeyPair pair) {
            return new X509Certificate[] {own};
          }
        };
    DefaultApplicationGroup group =
        DefaultApplicationGroup.createAndInitialize(
            new MemoryTrustListManager(),
            new MemoryCertificateStore(),
            factory,
            new CertificateValidator.InsecureCertificateValidator());
    EndpointConfig.Builder endpoint =
        EndpointConfig.newBuilder()
            .setBindAddress("127.0.0.1")
            .setHostname("127.0.0.1")
            .setBindPort(port)
            .setCertificate(own)
            .addTokenPolicy(OpcUaServerConfig.USER_TOKEN_POLICY_USERNAME);
    OpcUaServerConfig config =
        OpcUaServerConfig.builder()
            .setApplicationUri("urn:site")
            .setEndpoints(
                Set.of(
                    endpoint.copy().setPath("/discovery").build(),
                    endpoint
                        .setSecurityPolicy(SecurityPolicy.Aes256_Sha256_RsaPss)
                        .setSecurityMode(MessageSecurityMode.SignAndEncrypt)
                        .build()))
            .setCertificateManager(
                new DefaultCertificateManager(new MemoryCertificateQuarantine(), group))
            .setIdentityValidator(
                new UsernameIdentityValidator(
                    login ->
                        login.getUsername().equals("operator")
                            && login.getPassword().equals(System.getenv(VARIABLE))))
            .build();
    return new OpcUaServer(
            config,
            profile -> new OpcTcpServerTransport(OpcTcpServerTransportConfig.newBuilder().build()))
        .startup()
        .get();
  }

  @Test
  void onlyTheRightUserAndThePinnedCertificateGiveASession(@TempDir Path scratch) throws Exception {
    KeyPair serverKeys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
    KeyPair clientKeys = SelfSignedCertificateGenerator.generateRsaKeyPair(2048);
    X509Certificate site = certificate(serverKeys, "urn:site");
    X509Certificate client = certificate(clientKeys, "urn:client");
    Files.write(scratch.resolve("site.der"), site.getEncoded());
    Files.write(scratch.resolve("other.der"), client.getEncoded());
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null);
    store.setKeyEntry(
        "client",
        clientKeys.getPrivate(),
        System.getenv(VARIABLE).toCharArray(),
        new X509Certificate[] {client});
    try (OutputStream out = Files.newOutputStream(scratch.resolve("client.p12"))) {
      store.store(out, System.getenv(VARIABLE).toCharArray());
    }
    int port = Relay.freePort();
    // i=2267 is the server's service level, and i=2992 its seconds until shutdown.
    BiFunction<String, String, Cli> run =
        (user, trusted) ->
            Cli.command(
                "run",
                Tank.write(scratch),
                List.of(
                    "time.end=10 s",
                    Served.plant(
                        port,
                        "speed: 100, timeout: 30 s, inputs: {u: i=2992}, outputs: {y: i=2267}, user: %s, password-variable: %s, security: {key-store: '%s', password-variable: %2$s, server-certificate: %s}"
                            .formatted(user, VARIABLE, scratch.resolve("client.p12"), trusted))),
                "--out",
                scratch.resolve("out"));
    OpcUaServer server = server(port, serverKeys, site);
    try {
      run.apply("operator", "site.der").done();
      assertThat(new Stored(scratch.resolve("out")).column("y")).containsOnly(255);
      assertThat(scratch.resolve("out/sources/client.p12")).doesNotExist();
      Cli.command(
              "run",
              Tank.write(scratch),
              List.of(Served.plant(port, "timeout: 30 s")),
              "--out",
              scratch.resolve("out"))
          .ends(
              1,
              "it offers",
              "policy Aes256_Sha256_RsaPss in mode SignAndEncrypt for UserName",
              "no 'security' key");
      run.apply("stranger", "site.der").ends(1, "no session with");
      run.apply("operator", "other.der").ends(1, "not the one in security.server-certificate");
    } finally {
      server.shutdown().get();
    }
  }
}
