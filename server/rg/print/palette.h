/* The colours of ripgrep's output, as escape sequences. */
#pragma once

#include "server/rg/flags/flags.h"

enum palette_part { PALETTE_PATH, PALETTE_LINE, PALETTE_COLUMN, PALETTE_MATCH, PALETTE_COUNT };

#define PALETTE_RESET "\033[0m"

struct palette {
    char starts[PALETTE_COUNT][80];
};

/* Applies the --colors specifications, such as match:fg:blue, to ripgrep's defaults. */
bool palette_parse(struct palette *palette, const rg_items *specifications, struct error *error);
