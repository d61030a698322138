/* Escapes any text for Markdown, so that a hover shows it as it is. */
#pragma once

#include "index/base/buffer.h"

/* A fenced block. `language` may be "". */
void markdown_append_code(struct buffer *out, const char *language, const char *code);
/* Appends plain text, keeping its line breaks and indentation. */
void markdown_append_text(struct buffer *out, const char *text);
