package dev.spca.flink.internal.sql;

import static org.apache.flink.table.api.DataTypes.FIELD;
import static org.apache.flink.table.api.DataTypes.STRING;

import dev.spca.formats.NoticeRecord;
import dev.spca.formats.OutputRecord;
import dev.spca.formats.RejectedRecord;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.types.DataType;
import org.apache.flink.types.Row;

/** A function has one output, so rejections and notices are two columns of it. */
final class Remarks {
  private Remarks() {}

  /** A row of these columns, and then those two. */
  static DataType after(DataTypes.Field... columns) {
    Stream<DataTypes.Field> own = Stream.of(FIELD("rejected", STRING()), FIELD("notice", STRING()));
    return DataTypes.ROW(Stream.concat(Stream.of(columns), own).toList());
  }

  /** Sets the two columns from a call's records, and says whether there was anything to set. */
  static boolean fill(Row row, List<OutputRecord> records) {
    String rejected = null;
    String notices = null;
    for (OutputRecord record : records) {
      if (record instanceof RejectedRecord rejection) {
        rejected = rejection.cause().label() + ": " + rejection.reason();
      } else if (record instanceof NoticeRecord notice) {
        notices = (notices == null ? "" : notices + "\n") + notice.kind() + ": " + notice.message();
      }
    }
    row.setField(row.getArity() - 2, rejected);
    row.setField(row.getArity() - 1, notices);
    return rejected != null || notices != null;
  }
}
