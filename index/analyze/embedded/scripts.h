/* The scripts in the single-file components of Vue, Svelte and Astro. */
#pragma once

#include "index/base/buffer.h"

bool scripts_are_embedded_in(const char *language);

/* Appends `text` to `code` with spaces in place of all that is not script, so that offsets and lines stay as
 * they are. Returns a file name that tells the scripts' language, such as "script.ts". */
const char *scripts_extract(const char *language, const struct buffer *text, struct buffer *code);
