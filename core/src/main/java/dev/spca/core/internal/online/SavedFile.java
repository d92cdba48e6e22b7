package dev.spca.core.internal.online;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.spca.core.InvalidInputException;
import dev.spca.core.SparseModel;
import dev.spca.core.internal.state.DamagedStateException;
import dev.spca.core.internal.state.ModelLayout;
import dev.spca.core.internal.state.StateReader;
import dev.spca.core.internal.state.StateWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.UUID;
import java.util.function.Function;

/**
 * The files that the library saves. Each begins with eight letters that say what it holds, and goes
 * on with state as {@link StateWriter} frames it.
 *
 * <pre>
 * "SPCAMODL" · features[] · model
 * "SPCALRNR" · {@link SavedLearner}
 * </pre>
 */
public final class SavedFile {
  private enum Kind {
    MODEL("SPCAMODL", "model", "SparseModel.load"),
    LEARNER("SPCALRNR", "learner", "OnlineSparsePca.load");

    private final String signature;
    private final String noun;
    private final String loader;

    Kind(String signature, String noun, String loader) {
      this.signature = signature;
      this.noun = noun;
      this.loader = loader;
    }

    byte[] signature() {
      return signature.getBytes(US_ASCII);
    }
  }

  private SavedFile() {}

  public static void save(SparseModel model, Path file) throws IOException {
    StateWriter out = new StateWriter(200L * model.features().size()).names(model.features());
    ModelLayout.write(model, out);
    write(Kind.MODEL, out.finish(), file);
  }

  public static void save(SavedLearner learner, Path file) throws IOException {
    write(Kind.LEARNER, learner.toBytes(), file);
  }

  public static SparseModel loadModel(Path file) throws IOException {
    return read(Kind.MODEL, file, in -> ModelLayout.read(in, in.names()));
  }

  public static SavedLearner loadLearner(Path file) throws IOException {
    return read(Kind.LEARNER, file, SavedLearner::readFrom);
  }

  /** Writes beside the file and then renames, so that a crash leaves the old file or the new. */
  private static void write(Kind kind, byte[] state, Path file) throws IOException {
    Path partial = file.resolveSibling("." + UUID.randomUUID() + ".partial");
    try {
      try (OutputStream out = Files.newOutputStream(partial, CREATE_NEW, WRITE, SYNC)) {
        out.write(kind.signature());
        out.write(state);
      } catch (NoSuchFileException e) {
        throw new NoSuchFileException(file.toString(), null, "its folder does not exist");
      }
      Files.move(partial, file, ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static <T> T read(Kind kind, Path file, Function<StateReader, T> layout)
      throws IOException {
    byte[] state;
    try (InputStream in = Files.newInputStream(file)) {
      requireKind(kind, in.readNBytes(kind.signature().length), file);
      state = in.readAllBytes();
    }
    try {
      return layout.apply(new StateReader(state));
    } catch (DamagedStateException e) {
      throw new InvalidInputException(
          file + " is damaged or cut short: it does not match its checksum", e);
    } catch (InvalidInputException e) {
      throw new InvalidInputException(file + ": " + e.getMessage(), e);
    } catch (RuntimeException e) {
      throw new InvalidInputException(
          "%s is not laid out as a saved %s".formatted(file, kind.noun), e);
    }
  }

  private static void requireKind(Kind wanted, byte[] signature, Path file) {
    if (Arrays.equals(signature, wanted.signature())) {
      return;
    }
    for (Kind other : Kind.values()) {
      if (Arrays.equals(signature, other.signature())) {
        throw new InvalidInputException(
            "%s holds a %s, not a %s; open it with %s"
                .formatted(file, other.noun, wanted.noun, other.loader));
      }
    }
    throw new InvalidInputException(
        "%s is not a %s that spca's library has saved".formatted(file, wanted.noun));
  }
}
