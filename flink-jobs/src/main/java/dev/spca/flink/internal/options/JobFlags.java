package dev.spca.flink.internal.options;

import dev.spca.core.InvalidInputException;
import dev.spca.flink.internal.job.Job;
import java.io.IOException;

/** The flags of a command that runs a Flink job, whether here or on a cluster. */
public interface JobFlags {
  RunFlags run();

  /** Throws {@link InvalidInputException} if the flags make no sense. It reads no file. */
  void validate();

  /** The job, with the small files that it needs in advance read. */
  Job job() throws IOException;
}
