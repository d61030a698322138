/* Placeholders and escapes: the parts of a format string that never show in the message that it prints. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Stands for a placeholder in a masked text. It is no part of a word. */
enum { PLACEHOLDER_BYTE = 1 };

/* Overwrites each of printf's conversions, such as %-8lu, with PLACEHOLDER_BYTE, and each \n, \r or \t with
 * spaces. Offsets stay as they are. With `is_literal` the text is known to be a string literal, so the
 * braces of {name} are overwritten too, and an escape may run into a word. */
void placeholders_mask(char *text, size_t length, bool is_literal);
