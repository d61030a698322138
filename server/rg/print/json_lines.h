/* The messages of ripgrep's --json, one on each line. */
#pragma once

#include "server/rg/print/printer.h"

/* Appends a "match" or a "context" message to the printer's text, after the file's "begin". */
void json_lines_append(struct printer *printer, const struct found_lines *lines);
/* Appends the "end" message, if there was a "begin", and adds the file's counts to the output's. */
void json_lines_end_file(struct printer *printer, uint64_t bytes_searched);
/* Writes the "summary" message. `began` is the clock_wall() at the command's start. */
void json_lines_write_summary(struct output *output, int64_t began);
