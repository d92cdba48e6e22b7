package dev.spca.formats.internal.table;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Where a file is kept, for the formats that need more than its bytes in order. */
public interface Storage {
  /** That of a pipe, which has neither neighbours nor an end to look at. */
  Storage NONE =
      new Storage() {
        @Override
        public @Nullable InputStream openSibling(String name) {
          return null;
        }

        @Override
        public byte @Nullable [] tail(int length) {
          return null;
        }
      };

  /** Opens another file of the same folder; null if there is none of this name. */
  @Nullable InputStream openSibling(String name) throws IOException;

  /** The file's last bytes, or all if it has fewer; null if it can only be read in order. */
  byte @Nullable [] tail(int length) throws IOException;
}
