/* Puts any text in Markdown so that it shows as it is. */
#pragma once

#include "index/base/buffer.h"

/* A fenced block. `language` may be "". */
void markdown_append_code(struct buffer *out, const char *language, const char *code);
/* Keeps its line breaks and indentation. */
void markdown_append_text(struct buffer *out, const char *text);
