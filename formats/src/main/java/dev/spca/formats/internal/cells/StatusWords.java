package dev.spca.formats.internal.cells;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What process historians and spreadsheets write in place of a value that they do not have. */
public final class StatusWords {
  private static final int LONGEST = 60;
  private static final Set<String> HISTORIANS =
      words(
          "no data,nodata,no value,no good data,no good data for calculation,no sample,no result,"
              + "no events found,no more values,no lab data,not available,unavailable,bad,bad data,"
              + "bad input,bad output,bad value,bad quality,bad total,uncertain,invalid,invalid data,"
              + "invalid float,error,err,failed,calc failed,calc off,calc overflow,i/o timeout,"
              + "io timeout,timeout,timed out,comm fail,comm failure,comm error,not connect,"
              + "not connected,disconnected,offline,scan off,scan timeout,shutdown,intf shut,"
              + "pt created,configure,arc off-line,out of serv,out of service,unit down,"
              + "over range,under range,overrange,underrange,out of range,inp outrange,"
              + "equip fail,set to bad,tag not found,access denied,???");
  private static final Set<String> SPREADSHEETS =
      words(
          "#value!,#div/0!,#ref!,#num!,#name?,#null!,#spill!,#calc!,#error!,#getting_data,#wert!,"
              + "#zahl!,#bezug!,#valeur!,#nombre!,#valore!,#¡valor!,#¡div/0!,#waarde!");

  /** OPC UA's status codes, such as BadNoCommunication, and PI's numbered errors. */
  private static final Pattern CODES =
      Pattern.compile("(Bad|Uncertain)(_|: ?| - )?[A-Z][A-Za-z_ ]+|\\[-\\d+] .+|Err:\\d{3}");

  private StatusWords() {}

  /** Whether a trimmed cell is such a word. */
  public static boolean has(String cell) {
    if (cell.length() > LONGEST) {
      return false;
    }
    String word = cell.toLowerCase(Locale.ROOT);
    return HISTORIANS.contains(word.replace('_', ' ').replace('\u00a0', ' '))
        || SPREADSHEETS.contains(word)
        || CODES.matcher(cell).matches();
  }

  /** Whether the text begins with a spreadsheet's error, and so is no comment. */
  public static boolean startsWithError(String text) {
    return SPREADSHEETS.stream().anyMatch(e -> text.regionMatches(true, 0, e, 0, e.length()));
  }

  private static Set<String> words(String list) {
    return Set.of(list.split(",", -1));
  }
}
