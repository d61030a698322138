/* Prepares Markdown for md4c, by masking the marks that md4c would misread or spend quadratic time on. */
#pragma once

/* Returns a copy of a NUL-terminated text in which those marks are replaced by plain punctuation. Every byte
 * keeps its offset, so the text that md4c reports can be taken from the original. The caller frees the copy.
 */
char *markdown_mask(const char *text);
