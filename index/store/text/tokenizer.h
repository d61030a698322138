/* The FTS5 tokenizer. */
#pragma once

#include "index/store/db/database.h"

/* Every connection needs this before it touches the table. */
void terms_register(struct database *database);
