package dev.spca.formats.internal.survey;

import java.util.Locale;
import java.util.regex.Pattern;

/** What a column's name says of its use, in the words that exports and messages commonly have. */
public enum ColumnNames {
  /** A row's time. */
  TIME(
      "(.* )?(time|timestamp|date|datetime|epoch|ts|zeit|zeitstempel|datum)( .*)?|(.* )?at|t|when"),
  /** What is no measurement, whatever it holds. */
  CLOCK("id|index|time|timestamp|epoch|ts"),
  /** What counts the rows, if its values only rise or fall. */
  ROW_NUMBER("id|index|idx|row|seq|sequence|no|nr|sample|year"),
  /** The one value of a reading. */
  VALUE("(.* )?(value|val|wert|messwert|valeur|valor)( .*)?|v|reading|result|measurement"),
  /** What a reading is a reading of. */
  READING(
      "(tag|metric|sensor|signal|variable|var|parameter|param|point|channel|field|feature|measure"
          + "|measurement|item|series|attribute|indicator|gene|node|entity|messstelle)"
          + " ?(name|id|path|key|code)?|name"),
  /** What a row belongs to. */
  KEY(
      "(host|device|machine|asset|gateway|equipment|instance|station|server|vehicle|turbine|pump"
          + "|meter|thing|client|dev)( ?(name|id|eui))?|serial( ?number)?|unit ?id"),
  /** How good a reading is. */
  QUALITY("(.* )?(quality|qual|status|flags?|qc|questionable|substituted|annotated)( .*)?|q"),
  /** A number that tells rows or things apart. */
  IDENTIFIER(
      "(.* )?(id|index|idx|seq|sequence|offset|partition|version|alias|data ?type)|row|no|nr|table");

  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{L}\\p{N}]+|(?<=\\p{Ll})(?=\\p{Lu})");

  private final Pattern spellings;

  ColumnNames(String spellings) {
    this.spellings = Pattern.compile(spellings);
  }

  public boolean matches(String name) {
    String words = BETWEEN_WORDS.matcher(name).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    return spellings.matcher(words).matches();
  }
}
