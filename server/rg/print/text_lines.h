/* ripgrep's usual output: lines, each after its path and numbers. */
#pragma once

#include "server/rg/print/printer.h"

/* Appends to the printer's text. Its `matches` are those of the lines, or none if no flag needs them. */
void text_lines_append(struct printer *printer, const struct found_lines *lines);
