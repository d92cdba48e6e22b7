package dev.spca.commandline.internal.files;

import dev.spca.formats.internal.table.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.core.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/** A local file, or one of any file system that Flink has, with the folder around it. */
record FileStorage(String location) implements Storage {
  @Override
  public @Nullable InputStream openSibling(String name) throws IOException {
    if (!Locations.isUrl(location)) {
      Path sibling = Path.of(location).resolveSibling(name);
      return Files.isRegularFile(sibling) ? Locations.open(sibling.toString()) : null;
    }
    var sibling =
        new org.apache.flink.core.fs.Path(
            location.substring(0, location.lastIndexOf('/') + 1) + name);
    return sibling.getFileSystem().exists(sibling) ? sibling.getFileSystem().open(sibling) : null;
  }

  @Override
  public byte[] tail(int length) throws IOException {
    if (!Locations.isUrl(location)) {
      try (InputStream in = Locations.open(location)) {
        in.skipNBytes(Math.max(0, Files.size(Path.of(location)) - length));
        return in.readNBytes(length);
      }
    }
    var url = new org.apache.flink.core.fs.Path(location);
    long size = url.getFileSystem().getFileStatus(url).getLen();
    try (FSDataInputStream in = url.getFileSystem().open(url)) {
      in.seek(Math.max(0, size - Math.max(length, 1)));
      return in.readNBytes(length);
    }
  }
}
