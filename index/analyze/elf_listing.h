/* Reads back the symbols of the listing that source/unpack/elf.c makes of a binary. */
#pragma once

#include "index/analyze/lang/symbols.h"

#define ELF_LISTING_LANGUAGE "ELF"

/* Appends the listing's symbols, with lines but no columns. */
void elf_listing_read(const struct buffer *text, struct symbols *symbols);
