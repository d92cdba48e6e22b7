package dev.spca.flink.internal.stream;

import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.TaskManagerOptions;
import org.apache.flink.runtime.execution.Environment;

/**
 * The heap that a task on RocksDB may use for its keys. Deferred rows come first, since a byte of
 * them saves more reads than a byte of cache. The two parts of the keys' state share the rest.
 */
public record CacheSize(long bytes) {
  public static final ConfigOption<MemorySize> OPTION =
      ConfigOptions.key("spca.cache-size").memoryType().noDefaultValue();

  /** By default it is this share of the heap, divided among the process's slots. */
  private static final double HEAP_SHARE = 0.3;

  static CacheSize of(Environment task) {
    int slots = task.getTaskManagerInfo().getConfiguration().get(TaskManagerOptions.NUM_TASK_SLOTS);
    return new CacheSize(
        task.getJobConfiguration()
            .getOptional(OPTION)
            .map(MemorySize::getBytes)
            .orElse((long) (HEAP_SHARE * Runtime.getRuntime().maxMemory() / slots)));
  }

  long mostForRows() {
    return bytes - bytes / 5;
  }

  /** The size of each half's cache, while the deferred rows take so much. */
  long forEachHalf(long rowBytes) {
    return (bytes - rowBytes) / 2;
  }
}
