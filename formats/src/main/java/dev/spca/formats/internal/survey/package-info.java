/** What a column seems to be, by its name and its values, for inspect and for warnings alike. */
@NullMarked
package dev.spca.formats.internal.survey;

import org.jspecify.annotations.NullMarked;
