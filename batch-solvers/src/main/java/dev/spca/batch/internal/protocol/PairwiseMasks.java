package dev.spca.batch.internal.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.spec.X509EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.KeyAgreement;
import javax.crypto.Mac;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * The masks of Bonawitz et al., "Practical Secure Aggregation for Privacy-Preserving Machine
 * Learning", for sites that all answer. Each pair of sites agrees on a secret by X25519, and
 * expands it with HMAC-SHA256 and AES in counter mode. One adds that stream and the other subtracts
 * it. The private key is never stored, so a site that restarts has none of its earlier masks.
 */
final class PairwiseMasks {
  private static final String CURVE = "X25519";
  private static final String HMAC = "HmacSHA256";
  private static final int MASK_BYTES = (FixedPoint.BITS + 7) / 8;

  private final int index;
  private final KeyPair own;
  private final Map<String, byte[]> secrets = new HashMap<>();

  PairwiseMasks(int index) {
    this.index = index;
    try {
      own = KeyPairGenerator.getInstance(CURVE).generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  String publicKey() {
    return Base64.getEncoder().encodeToString(own.getPublic().getEncoded());
  }

  /**
   * The digits of some values, each with its masks.
   *
   * @param keys every site's public key, in their order
   * @param purpose never the same twice
   */
  double[] mask(double[] values, List<String> keys, String purpose) {
    try {
      List<Cipher> streams = new ArrayList<>();
      for (int other = 0; other < keys.size(); other++) {
        if (other != index) {
          streams.add(stream(keys.get(other), purpose));
        }
      }
      double[] digits = new double[FixedPoint.DIGITS * values.length];
      byte[] zeros = new byte[MASK_BYTES];
      for (int i = 0; i < values.length; i++) {
        BigInteger mask = BigInteger.ZERO;
        for (int other = 0; other < streams.size(); other++) {
          mask = mask.add(new BigInteger(other < index ? -1 : 1, streams.get(other).update(zeros)));
        }
        FixedPoint.write(values[i], mask, digits, FixedPoint.DIGITS * i);
      }
      return digits;
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException("a site's public key is not one of " + CURVE, e);
    }
  }

  private Cipher stream(String otherKey, String purpose) throws GeneralSecurityException {
    Mac mac = Mac.getInstance(HMAC);
    mac.init(new SecretKeySpec(secret(otherKey), HMAC));
    Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
    cipher.init(
        Cipher.ENCRYPT_MODE,
        new SecretKeySpec(mac.doFinal(purpose.getBytes(UTF_8)), "AES"),
        new IvParameterSpec(new byte[16]));
    return cipher;
  }

  private byte[] secret(String otherKey) throws GeneralSecurityException {
    byte[] secret = secrets.get(otherKey);
    if (secret == null) {
      KeyAgreement agreement = KeyAgreement.getInstance(CURVE);
      agreement.init(own.getPrivate());
      agreement.doPhase(
          KeyFactory.getInstance(CURVE)
              .generatePublic(new X509EncodedKeySpec(Base64.getDecoder().decode(otherKey))),
          true);
      secret = agreement.generateSecret();
      secrets.put(otherKey, secret);
    }
    return secret;
  }
}
