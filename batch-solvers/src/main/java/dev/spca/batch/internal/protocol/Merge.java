package dev.spca.batch.internal.protocol;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Says how a field of a reply is merged with the same field of the other sites' replies. A field
 * without this annotation has the rule {@link Rule#SUM}.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Merge {
  Rule value();

  /** The ways to merge. Their order is part of the wire format. */
  enum Rule {
    /** Numbers are added, nested messages are merged field by field, and lists item by item. */
    SUM,
    /** The columns of matrices are put side by side, in the order of the sites. */
    SIDE_BY_SIDE,
    /** The value of the first site that has the field is kept. */
    FIRST,
    /** Lists are joined, in the order of the sites. */
    APPEND
  }
}
