package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.experiments.internal.spec.Secrets;
import io.optiloop.models.internal.io.Place;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Security;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.sdk.client.identity.UsernameProvider;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.UserTokenType;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.UserTokenPolicy;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.jspecify.annotations.Nullable;

/** Who the client is, and which server it trusts. */
final class Credentials {
  /** The older policies have been withdrawn as unsafe. */
  private static final List<SecurityPolicy> STRONGEST_FIRST =
      List.of(
          SecurityPolicy.Aes256_Sha256_RsaPss,
          SecurityPolicy.Basic256Sha256,
          SecurityPolicy.Aes128_Sha256_RsaOaep);

  private record Keys(KeyPair pair, X509Certificate own, X509Certificate server) {}

  private final @Nullable UsernameProvider user;
  private final @Nullable Keys keys;

  Credentials(OpcUaSpec spec, Place place) {
    user =
        spec.user() == null
            ? null
            : new UsernameProvider(spec.user(), Secrets.password(spec.passwordVariable(), place));
    keys = spec.security() == null ? null : read(spec.security(), place);
  }

  private static Keys read(OpcUaSpec.Security security, Place place) {
    // Milo asks for the signatures of the strongest policy by a name that only this provider knows.
    Security.addProvider(new BouncyCastleProvider());
    char[] password = Secrets.password(security.passwordVariable(), place).toCharArray();
    try (InputStream trusted = Files.newInputStream(security.serverCertificate())) {
      KeyStore store = KeyStore.getInstance(new File(security.keyStore()), password);
      for (String alias : Collections.list(store.aliases())) {
        if (store.getKey(alias, password) instanceof PrivateKey key
            && store.getCertificate(alias) instanceof X509Certificate own) {
          return new Keys(
              new KeyPair(own.getPublicKey(), key),
              own,
              (X509Certificate)
                  CertificateFactory.getInstance("X.509").generateCertificate(trusted));
        }
      }
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw place.error(
          "the key store or the server's certificate cannot be read: "
              + e.getMessage()
              + ". Check both paths and the password.");
    }
    throw place.error(
        security.keyStore()
            + " holds no private key with a certificate. See the manual for how to make one.");
  }

  /** The strongest endpoint that suits. */
  EndpointDescription choose(List<EndpointDescription> offered) throws UaException {
    List<String> policies =
        (keys == null ? List.of(SecurityPolicy.None) : STRONGEST_FIRST)
            .stream().map(SecurityPolicy::getUri).toList();
    MessageSecurityMode mode =
        keys == null ? MessageSecurityMode.None : MessageSecurityMode.SignAndEncrypt;
    UserTokenType login = user == null ? UserTokenType.Anonymous : UserTokenType.UserName;
    Optional<EndpointDescription> best =
        offered.stream()
            .filter(
                each ->
                    each.getSecurityMode() == mode
                        && policies.contains(each.getSecurityPolicyUri())
                        && logins(each).contains(login))
            .min(Comparator.comparingInt(each -> policies.indexOf(each.getSecurityPolicyUri())));
    if (best.isEmpty()) {
      throw new UaException(
          StatusCodes.Bad_SecurityPolicyRejected,
          "it offers %s, and the experiment asks for %s"
              .formatted(
                  offered.stream()
                      .map(
                          each ->
                              describe(
                                  String.valueOf(each.getSecurityPolicyUri()),
                                  each.getSecurityMode(),
                                  logins(each)))
                      .distinct()
                      .collect(Collectors.joining("; ")),
                  describe(String.join(" or ", policies), mode, List.of(login))
                      + (keys == null ? ", as it has no 'security' key" : "")));
    }
    return best.get();
  }

  private static List<UserTokenType> logins(EndpointDescription endpoint) {
    return Stream.ofNullable(endpoint.getUserIdentityTokens())
        .flatMap(Stream::of)
        .map(UserTokenPolicy::getTokenType)
        .distinct()
        .toList();
  }

  private static String describe(
      String policies, MessageSecurityMode mode, List<UserTokenType> logins) {
    return "policy %s in mode %s for %s"
        .formatted(
            policies.replaceAll("\\S*#", ""),
            mode.name(),
            logins.stream().map(UserTokenType::name).collect(Collectors.joining(" or ")));
  }

  void apply(OpcUaClientConfigBuilder client) {
    if (user != null) {
      client.setIdentityProvider(user);
    }
    Keys given = keys;
    if (given != null) {
      client
          .setKeyPair(given.pair)
          .setCertificate(given.own)
          .setCertificateChain(new X509Certificate[] {given.own});
      CertificateUtil.getSanUri(given.own).ifPresent(client::setApplicationUri);
      client.setCertificateValidator(
          (chain, application, hosts) -> {
            if (chain.isEmpty() || !chain.get(0).equals(given.server)) {
              throw new UaException(
                  StatusCodes.Bad_CertificateUntrusted,
                  "its certificate is not the one in security.server-certificate");
            }
          });
    }
  }
}
